#pragma once

#include <optional>
#include <random>

#include "linklab/core/line_code.hpp"

// Whole messages through a code's own stages.
namespace linklab {

inline Bits encode_whole(Encoder& encoder, std::span<const Bit> bits) {
  Bits values;
  Marks marks;
  encoder.push(bits, values, marks);
  encoder.finish(values, marks);
  return values;
}

struct WholeDecoding {
  Bits bits;
  std::optional<Mark> violation;  // the first
};

inline WholeDecoding decode_whole(Decoder& decoder, std::span<const Bit> values) {
  std::vector<Soft> in, out;
  Marks marks;
  append_soft(in, values);
  decoder.push(in, out, marks);
  decoder.finish(out, marks);
  WholeDecoding decoding;
  append_hard(decoding.bits, out);
  for (const Mark& mark : marks.all()) {
    if (mark.kind != Mark::violation) continue;
    if (!decoding.violation || mark.in.begin < decoding.violation->in.begin) decoding.violation = mark;
  }
  return decoding;
}

// The standard fixes this generator's numbers, but not those of its distributions.
inline void append_random_bits(Bits& bits, std::size_t count, double p1, std::mt19937_64& random) {
  for (Bit& bit : grow(bits, count)) bit = static_cast<double>(random() >> 11) * 0x1p-53 < p1 ? 1 : 0;
}

}  // namespace linklab
