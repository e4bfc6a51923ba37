#pragma once

#include <span>

#include "linklab/core/bits.hpp"

namespace linklab {

// A check on one frame, of any number of bits. It is immutable.
class Detector {
 public:
  virtual ~Detector() = default;

  // How many bits guard `data_bits`. It never shrinks as they grow.
  [[nodiscard]] virtual std::size_t check_size(std::size_t data_bits) const = 0;

  // Adds the check to `out`, which must not hold `data`.
  virtual void append_check(std::span<const Bit> data, Bits& out) const = 0;

  [[nodiscard]] virtual bool accepts(std::span<const Bit> data, std::span<const Bit> check) const {
    Bits expected;
    append_check(data, expected);
    return std::ranges::equal(expected, check);
  }
};

}  // namespace linklab
