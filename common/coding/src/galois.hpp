#pragma once

#include <array>
#include <cstdint>

namespace linklab {

// The field of 256 elements, by logarithms to the base alpha.
class Galois {
 public:
  static constexpr unsigned order = 255;

  explicit Galois(unsigned polynomial) {
    unsigned element = 1;
    for (unsigned exponent = 0; exponent < order; ++exponent) {
      primitive_ = primitive_ && (element != 1 || exponent == 0);
      powers_.at(exponent) = powers_.at(exponent + order) = static_cast<std::uint8_t>(element);
      logs_.at(element) = static_cast<std::uint8_t>(exponent);
      element = element << 1 ^ (element >= 128 ? polynomial : 0);
    }
    primitive_ = primitive_ && element == 1;
  }

  [[nodiscard]] bool primitive() const { return primitive_; }  // if not, it is no field
  [[nodiscard]] std::uint8_t power(unsigned exponent) const { return powers_[exponent % order]; }
  [[nodiscard]] std::uint8_t times(std::uint8_t a, std::uint8_t b) const {
    return a == 0 || b == 0 ? 0 : powers_[logs_[a] + logs_[b]];
  }
  [[nodiscard]] std::uint8_t over(std::uint8_t a, std::uint8_t b) const {
    return a == 0 ? 0 : powers_[logs_[a] + order - logs_[b]];
  }

 private:
  std::array<std::uint8_t, std::size_t{2} * order> powers_{};
  std::array<std::uint8_t, 256> logs_{};
  bool primitive_ = true;
};

}  // namespace linklab
