#pragma once

#include <array>

#include "lanes.hpp"
#include "polar_layout.hpp"

namespace linklab {

// Successive cancellation. The halves of a word are p = a + b and q = b. First a is decoded from p + q, which is as
// sure as the less sure of the two. Once a is known, p is a second look at b, and is added to q.
//
// Its numbers are ln(P(0)/P(1)) at any scale, and have a row of lanes for each place.
class Cancellation {
 public:
  static constexpr unsigned word_lanes = 16, longest_list = 32;
  static constexpr std::int16_t surest = 32767;

  // Makes room for words of this size in at least so many lanes.
  Cancellation(std::size_t size, unsigned lanes);

  // Where to write the first `count` values of one lane's word, for `decode_each`. The bits after them are known to be
  // 0.
  std::span<std::int16_t> word_in(unsigned lane, std::size_t count);

  // The same values, of the one word that all lanes of `decode_list` share.
  void load_all(std::span<const std::int16_t> values);

  // Decodes a word in each of `word_lanes` lanes, and writes the codewords.
  void decode_each(const PolarLayout& layout, std::span<LaneBits> codewords);

  // Decodes one word, and at each free place follows both bits. It keeps the paths that contradict the least, one in
  // each of the first `list` lanes, and writes their codewords. Returns their lanes, the best first.
  std::vector<unsigned> decode_list(const PolarLayout& layout, unsigned list, std::span<LaneBits> codewords);

 private:
  struct alignas(32) Aligned {
    std::array<std::int16_t, word_lanes> values;
  };

  // A part of n places has its values from row n on, and the bits have the rows after the whole word's values. Until
  // `decode_each` needs those, they hold its words one after another.
  [[nodiscard]] std::int16_t* row(std::size_t index) {
    return reinterpret_cast<std::int16_t*>(store_.data()) + index * lanes_;
  }

  std::size_t size_, lanes_;
  std::vector<Aligned> store_;
};

}  // namespace linklab
