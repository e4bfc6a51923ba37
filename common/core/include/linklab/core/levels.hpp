#pragma once

#include <span>
#include <vector>

#include "linklab/core/bits.hpp"

namespace linklab {

// Adds `low` for each 0, and `high` for each 1.
void append_levels(std::vector<float>& out, std::span<const Bit> bits, float low, float high);

// Adds (value - middle) * weight for each value.
void append_scaled(std::vector<float>& out, std::span<const float> values, float middle, float weight);

// How many symbols of `width` bits differ between two equally long runs. The last may be short.
std::uint64_t count_symbol_errors(std::span<const Bit> sent, std::span<const Bit> received, std::size_t width);

}  // namespace linklab
