#include "support/values.hpp"

#include <random>

namespace linklab::testing {

Bits bits_of(std::string_view digits) {
  Bits bits;
  for (const char digit : digits) {
    if (digit != ' ') bits.push_back(digit == '1' ? 1 : 0);
  }
  return bits;
}

Bits bits_of_hex(std::string_view hex) {
  Bits bits;
  for (const char digit : hex) append_word(bits, std::stoul(std::string(1, digit), nullptr, 16), 4);
  return bits;
}

Bits bits_of_text(std::string_view text) { return to_bits(Bytes(text.begin(), text.end())); }

Bits random_bits(std::size_t count, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  Bytes bytes(divide_up(count, 8));
  for (auto& byte : bytes) byte = static_cast<std::uint8_t>(random());
  Bits bits = to_bits(bytes);
  bits.resize(count);
  return bits;
}

}  // namespace linklab::testing
