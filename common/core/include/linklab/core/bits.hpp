#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace linklab {

using Bit = std::uint8_t;  // 0 or 1
using Soft = float;        // log P(1)/P(0), or a fixed multiple of it: above 0 leans to 1, and 0 is no opinion
using Bits = std::vector<Bit>;
using Bytes = std::vector<std::uint8_t>;

constexpr Bit to_bit(Soft value) { return value > 0 ? 1 : 0; }
constexpr Soft to_soft(bool bit) { return bit ? 1.0F : -1.0F; }

// The opposite decision, held as firmly. Plain negation would leave a 0 reading as 0.
constexpr Soft inverted(Soft value) { return value == 0 ? std::numeric_limits<Soft>::min() : -value; }

constexpr std::uint64_t divide_up(std::uint64_t count, std::uint64_t unit) { return (count + unit - 1) / unit; }
constexpr std::uint64_t round_up(std::uint64_t count, std::uint64_t unit) { return divide_up(count, unit) * unit; }

// Up to 64 bits as a number, the first bit highest.
inline std::uint64_t to_word(std::span<const Bit> bits) {
  std::uint64_t word = 0;
  for (const Bit bit : bits) word = word << 1 | bit;
  return word;
}

// The eight bits at `bits` as a byte, the first bit highest.
inline std::uint8_t byte_at(const Bit* bits) {
  // Compilers make this one load. The product then gathers each byte's lowest bit in its top byte.
  using Word = std::uint64_t;
  const Word spread = Word{bits[0]} | Word{bits[1]} << 8 | Word{bits[2]} << 16 | Word{bits[3]} << 24 |
                      Word{bits[4]} << 32 | Word{bits[5]} << 40 | Word{bits[6]} << 48 | Word{bits[7]} << 56;
  return static_cast<std::uint8_t>(spread * 0x8040201008040201 >> 56);
}

// Lengthens a vector, and returns the new part.
template <class Value>
std::span<Value> grow(std::vector<Value>& values, std::size_t count) {
  values.resize(values.size() + count);
  return std::span(values).last(count);
}

template <class Value, class Values>
void append(std::vector<Value>& out, const Values& values) {
  out.insert(out.end(), values.begin(), values.end());
}

// The first `count` values, or all of them if there are fewer.
template <class Value>
std::span<Value> at_most(std::span<Value> values, std::uint64_t count) {
  return values.first(static_cast<std::size_t>(std::min<std::uint64_t>(values.size(), count)));
}

// Hands `take` the whole blocks that this piece of a stream completes. `rest` keeps what is left for the next piece.
template <class Value, class Take>
void for_whole_blocks(std::span<const Value> piece, std::size_t block_size, std::vector<Value>& rest, Take take) {
  if (!rest.empty()) {
    const auto head = at_most(piece, block_size - rest.size());
    append(rest, head);
    if (rest.size() < block_size) return;
    take(std::span<const Value>(rest));
    rest.clear();
    piece = piece.subspan(head.size());
  }
  const std::size_t whole = piece.size() - piece.size() % block_size;
  if (whole > 0) take(piece.first(whole));
  append(rest, piece.subspan(whole));
}

// The lowest bits of a word, the highest of them first. It is the inverse of to_word().
void write_word(std::uint64_t word, std::span<Bit> bits);

// These add to `out`. Words and bytes go highest bit first.
void append_word(Bits& out, std::uint64_t word, unsigned width);
void append_bytes(Bits& out, std::span<const std::uint8_t> bytes);
void append_packed(Bytes& out, std::span<const Bit> bits);  // a last partial byte is left out
void append_hard(Bits& out, std::span<const Soft> values);
void append_soft(std::vector<Soft>& out, std::span<const Bit> bits);

Bits to_bits(std::span<const std::uint8_t> bytes);
Bits to_bits(std::string_view text);
Bytes to_bytes(std::span<const Bit> bits);  // a last partial byte is left out
std::string to_bit_string(std::span<const Bit> bits);
std::string to_hex(std::span<const std::uint8_t> bytes);

// The lowest `width` bits of a word in the opposite order.
std::uint64_t reflect(std::uint64_t word, unsigned width);

// How many of the bits sent were received wrong, or not at all.
std::uint64_t count_errors(std::span<const Bit> sent, std::span<const Bit> received);

}  // namespace linklab
