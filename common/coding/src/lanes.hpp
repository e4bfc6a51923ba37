#pragma once

#include <cstdint>
#include <span>

#include "linklab/core/bits.hpp"

// What the decoders share that work on whole numbers, with a codeword in each vector lane.
namespace linklab {

// The mean size of a sample of the values. What is not finite counts as 0.
double typical_size(std::span<const Soft> values);

// The factor that takes values of this typical size to the wanted one.
float scale_between(double typical, double wanted);

// Each value times `scale`, rounded, and cut off at `largest`. What is not a number becomes 0.
void round_values(std::span<const Soft> values, float scale, int largest, std::int16_t* out);

// A place of every lane's codeword: bit i belongs to lane i.
using LaneBits = std::uint32_t;

void take_lane(std::span<const LaneBits> places, unsigned lane, Bit* bits);

}  // namespace linklab
