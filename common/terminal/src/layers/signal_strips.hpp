#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bit_strips.hpp"
#include "linklab/core/line_code.hpp"
#include "linklab/core/modulation.hpp"

namespace linklab::view {

// A line code's chips and the bits that they stand for. In the marks, `in` lies in the bits and `out` in the chips.
struct ChipPicture {
  InkedBits bits, chips;
  std::vector<Mark> marks;
  Alphabet alphabet;
  std::uint64_t total_values;
};

// The waveform under its bits, from a little before the first wrong chip or violation.
Strip chip_strip(const ChipPicture& picture, std::size_t width);

// Symbols at either end of the link. The samples may run out before the points do.
struct SymbolPicture {
  const Modulation& modulation;
  InkedBits bits;
  std::span<const float> points, samples;
  std::uint64_t total_coordinates;

  [[nodiscard]] std::size_t kept() const;
  [[nodiscard]] Range bits_of(std::uint64_t symbol) const;
  [[nodiscard]] std::vector<std::uint64_t> wrong_symbols() const;
};

// From the bits down to the carrier.
Strip sent_symbol_strip(const SymbolPicture& picture, std::size_t width);

// From the noisy signal up to the decisions, from a little before the first wrong one.
Strip received_symbol_strip(const SymbolPicture& picture, std::size_t width);

// Empty if the burst has no such layer.
std::span<const float> values_of(const Trace::KeptBurst& burst, Layer::Kind kind);

}  // namespace linklab::view
