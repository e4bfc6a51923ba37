#pragma once

#include <cstdint>
#include <optional>

// Exact error rates, as one stage hands them to the next. A scheme that knows its own formula gives it beside its code.
namespace linklab {

struct ErrorRates {
  double of_zero = 0, of_one = 0;  // the chance that a 0, and a 1, is read wrong
  bool independent = false;        // of one another; if not, only the mean of the two holds, and only for uniform bits

  [[nodiscard]] double mean() const { return (of_zero + of_one) / 2; }

  // For independent errors, the chance that one word is received as another.
  [[nodiscard]] double chance(std::uint64_t sent, std::uint64_t received, unsigned width) const {
    double product = 1;
    for (unsigned bit = 0; bit < width; ++bit) {
      const double wrong = (sent >> bit & 1) != 0 ? of_one : of_zero;
      product *= ((sent ^ received) >> bit & 1) != 0 ? wrong : 1 - wrong;
    }
    return product;
  }
};

// How a modulation misreads the values that a line code gives it.
struct ChipErrors {
  ErrorRates single;
  std::optional<double> of_pair = {};  // the difference of a high and a low soft value has the wrong sign
  // Only where a three-level chip is one level, so that its rails err together: a mark reads as the opposite one.
  std::optional<double> across = {};
  // Only where errors are not independent: every symbol has the same rate, so the mean holds for any bits.
  bool symbols_alike = false;
};

}  // namespace linklab
