#pragma once

#include <span>
#include <vector>

#include "linklab/core/bits.hpp"
#include "linklab/core/word_book.hpp"

namespace linklab {

// Soft bits from one word of a block code, by the max-log rule. A word's fit is the sum of the soft chips where it has
// a 1. A bit's value is the best fit among the data words in which it is 1, less the best among those in which it is 0.
class SoftWordReader {
 public:
  explicit SoftWordReader(const WordBook& book) : book_(book), fits_(std::size_t{1} << book.word_bits()) {}

  void read(std::span<const Soft> chips, std::span<Soft> bits);

 private:
  const WordBook& book_;
  std::vector<Soft> first_half_, second_half_, fits_;
};

}  // namespace linklab
