#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "linklab/core/bits.hpp"

namespace linklab::testing {

Bits bits_of(std::string_view digits);  // spaces are passed over
Bits bits_of_hex(std::string_view hex);
Bits bits_of_text(std::string_view text);
Bits random_bits(std::size_t count, std::uint64_t seed);

}  // namespace linklab::testing
