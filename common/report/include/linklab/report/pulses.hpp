#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "linklab/core/line_code.hpp"

namespace linklab {

struct MarkedChips {
  Bits values;
  Marks marks;
};

// With every note, so it suits a few bits.
MarkedChips encode_with_marks(const LineCode& code, std::span<const Bit> bits);

// What a substitution code put on the line. Each pulse period is one of the four.
struct Pulses {
  std::uint64_t marks = 0, zeros = 0;
  std::vector<std::uint64_t> b, v;  // their chips

  [[nodiscard]] std::string words() const;  // "3 marks, 5 zeros, 1 B, 2 V"
};

// Nothing for a code that never substitutes.
std::optional<Pulses> count_pulses(const LineCode& code, std::span<const Bit> bits);

}  // namespace linklab
