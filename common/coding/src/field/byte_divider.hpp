#pragma once

#include <span>
#include <vector>

#include "linklab/core/bits.hpp"

namespace linklab {

// Long division by a code's generator, a byte at a time, as a CRC's table does it. The remainder may have any length.
class ByteDivider {
 public:
  using Register = std::vector<std::uint64_t>;  // a remainder, from the first word's highest bit on

  // The remainders that the byte's bits leave, from the lowest bit to the highest.
  explicit ByteDivider(std::span<const Bits> remainders);

  // Writes the remainder of the data, shifted up by the remainder's length.
  void divide(std::span<const Bit> data, Register& remainder) const;

  void write(const Register& remainder, std::span<Bit> checks) const;

  // Adds these checks to it. Returns whether anything is left.
  bool add(std::span<const Bit> checks, Register& remainder) const;

 private:
  template <class Size>
  void divide_in(std::span<const Bit> data, Size words, std::uint64_t* remainder) const;

  std::size_t words_;
  std::vector<std::uint64_t> table_;
};

}  // namespace linklab
