#include "failure_chance.hpp"

#include <algorithm>
#include <cmath>

namespace linklab {

// It adds only the terms of the tail, and multiplies by logarithms, so that tiny chances stay exact.
double chance_beyond_reach(const BoundedWords& words, double flip_rate) {
  if (flip_rate <= 0) return 0;
  const double log_bit_right = std::log1p(-std::min(flip_rate, 1 - 1e-15)),
               log_right = words.symbol_bits * log_bit_right, log_wrong = std::log(-std::expm1(log_right));
  const auto log_within_reach = [&](std::uint64_t bits, std::uint64_t count) {
    if (count == 0) return 0.0;
    const std::uint64_t symbols = bits / words.symbol_bits;
    const double short_one_wrong = -std::expm1(static_cast<double>(bits % words.symbol_bits) * log_bit_right);
    double log_term = static_cast<double>(symbols) * log_right, tail = 0;
    for (std::uint64_t wrong = 0; wrong <= symbols; ++wrong) {
      if (wrong >= words.reach) tail += std::exp(log_term) * (wrong == words.reach ? short_one_wrong : 1);
      log_term +=
          std::log(static_cast<double>(symbols - wrong) / static_cast<double>(wrong + 1)) + log_wrong - log_right;
    }
    return static_cast<double>(count) * std::log1p(-std::min(tail, 1.0));
  };
  return 0 - std::expm1(log_within_reach(words.word_bits, words.full_words) + log_within_reach(words.last_bits, 1));
}

}  // namespace linklab
