#pragma once

#include <string_view>
#include <vector>

#include "linklab/core/bits.hpp"
#include "linklab/core/line_code.hpp"

namespace linklab {

// Values as people type or paste them, with any spaces, commas, underscores, colons or brackets between them.
// Each throws a UsageError that begins with `what`, such as "--bits", and gives the bad character's place, from 1.

Bits parse_bits(std::string_view what, std::string_view text);                  // 1 0 1 1, 1011_0001, 0b1011, [1, 0, 1]
Bytes parse_hex(std::string_view what, std::string_view text);                  // 7e48, 0x7E 0x48, 7e:48
std::vector<float> parse_levels(std::string_view what, std::string_view text);  // +1 -1 0, +-0, 0110, 0.9 -1.1

// The same for a known code. Levels that are all 0 or 1 mean low and high.
std::vector<float> parse_code_levels(std::string_view what, std::string_view text, Alphabet alphabet);

}  // namespace linklab
