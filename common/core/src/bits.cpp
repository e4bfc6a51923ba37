#include "linklab/core/bits.hpp"

#include <array>
#include <cstring>

namespace linklab {
namespace {

constexpr auto bits_of_byte = [] {
  std::array<std::array<Bit, 8>, 256> table{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    for (unsigned i = 0; i < 8; ++i) table[byte][i] = byte >> (7 - i) & 1;
  }
  return table;
}();

}  // namespace

void write_word(std::uint64_t word, std::span<Bit> bits) {
  Bit* to = bits.data();
  std::size_t width = bits.size();
  for (; width % 8 != 0; ++to) *to = word >> --width & 1;
  for (; width > 0; to += 8) std::memcpy(to, bits_of_byte[word >> (width -= 8) & 0xFF].data(), 8);
}

void append_word(Bits& out, std::uint64_t word, unsigned width) { write_word(word, grow(out, width)); }

void append_bytes(Bits& out, std::span<const std::uint8_t> bytes) {
  Bit* to = grow(out, bytes.size() * 8).data();
  for (const std::uint8_t byte : bytes) {
    std::memcpy(to, bits_of_byte[byte].data(), 8);
    to += 8;
  }
}

void append_packed(Bytes& out, std::span<const Bit> bits) {
  const Bit* from = bits.data();
  for (std::uint8_t& byte : grow(out, bits.size() / 8)) {
    byte = byte_at(from);
    from += 8;
  }
}

Bits to_bits(std::span<const std::uint8_t> bytes) {
  Bits bits;
  append_bytes(bits, bytes);
  return bits;
}

Bits to_bits(std::string_view text) {
  return to_bits(std::span(reinterpret_cast<const std::uint8_t*>(text.data()), text.size()));
}

Bytes to_bytes(std::span<const Bit> bits) {
  Bytes bytes;
  append_packed(bytes, bits);
  return bytes;
}

std::string to_bit_string(std::span<const Bit> bits) {
  std::string text(bits.size(), '0');
  std::ranges::transform(bits, text.begin(), [](Bit bit) { return bit != 0 ? '1' : '0'; });
  return text;
}

std::string to_hex(std::span<const std::uint8_t> bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  text.reserve(bytes.size() * 2);
  for (const std::uint8_t byte : bytes) {
    text += digits[byte >> 4];
    text += digits[byte & 15];
  }
  return text;
}

std::uint64_t reflect(std::uint64_t word, unsigned width) {
  std::uint64_t reflected = 0;
  for (unsigned i = 0; i < width; ++i) reflected = reflected << 1 | (word >> i & 1);
  return reflected;
}

}  // namespace linklab
