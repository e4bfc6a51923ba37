#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "linklab/core/parameters.hpp"

namespace linklab {

// The field of 2^m elements, by logarithms to the base alpha, which is a root of its polynomial.
class Galois {
 public:
  using Element = std::uint16_t;
  using Polynomial = std::vector<Element>;  // the constant first

  static constexpr unsigned fewest_bits = 2, most_bits = 16;

  // The field of a scheme's `poly`, or else the usual one of so many bits. Throws UsageError.
  static Galois chosen_by(const Args& args, unsigned bits);

  [[nodiscard]] unsigned bits() const { return bits_; }
  [[nodiscard]] unsigned order() const { return order_; }  // of alpha: 2^m - 1

  [[nodiscard]] Element power(std::uint64_t exponent) const { return powers_[exponent % order_]; }
  [[nodiscard]] Element times(Element a, Element b) const { return powers_[logs_[a] + logs_[b]]; }
  [[nodiscard]] Element over(Element a, Element b) const { return powers_[logs_[a] + order_ - logs_[b]]; }

  // The logarithm of 0 is so large that any sum with it leads back to 0, which saves a branch in every product.
  [[nodiscard]] unsigned log(Element a) const { return logs_[a]; }
  [[nodiscard]] Element from_logs(unsigned one, unsigned other) const { return powers_[one + other]; }

  [[nodiscard]] Element value_at(std::span<const Element> polynomial, Element x) const;

  [[nodiscard]] std::string description() const;                               // for the working
  [[nodiscard]] std::string as_powers(std::span<const Element> values) const;  // such as "a^3, 0, 1"

  // The product of x - root over these roots.
  [[nodiscard]] Polynomial with_roots(std::span<const Element> roots) const;

 private:
  explicit Galois(unsigned polynomial);

  unsigned bits_, order_;
  std::vector<Element> powers_;
  std::vector<std::uint32_t> logs_;
  bool primitive_ = true;  // if not, it is no field
};

Parameter field_parameter(std::string default_value, std::string help);

}  // namespace linklab
