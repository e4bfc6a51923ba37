#pragma once

#include <cstdint>

namespace linklab {

// The words of a burst, for a decoder that corrects up to `reach` wrong symbols in each.
struct BoundedWords {
  std::uint64_t full_words, word_bits;
  std::uint64_t last_bits;  // of a short word after them, or 0. One of its symbols may be short too.
  unsigned symbol_bits = 1, reach = 1;
};

// The chance that some word has more. For one word of n symbols, each wrong with the chance q, it is the sum of
// C(n, i) q^i (1 - q)^(n - i) over i > reach.
double chance_beyond_reach(const BoundedWords& words, double flip_rate);

}  // namespace linklab
