#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "linklab/core/bits.hpp"

namespace linklab {

// A polar codeword is x = u G. The data and its CRC stand at the most reliable places of u, in order, and the other
// places are frozen at 0. G turns two halves a and b, each already turned, into a + b and b.
//
// A bit of x depends only on its own place of u and on later ones. So a word is shortened by freezing the last places,
// whose bits of x are then 0 and need not be sent.
class PolarLayout {
 public:
  static constexpr std::size_t shortest = 8, longest = 1024;

  PolarLayout() = default;
  PolarLayout(std::size_t size, std::size_t sent_bits, std::size_t free_bits);

  [[nodiscard]] std::size_t size() const { return free_before_.size() - 1; }
  [[nodiscard]] std::span<const std::uint16_t> free_places() const { return free_places_; }
  [[nodiscard]] std::size_t free_among(std::size_t first, std::size_t count) const {
    return free_before_[first + count] - free_before_[first];
  }

  // That of the lightest row of G at a free place. Without a CRC it is the code's distance.
  [[nodiscard]] std::size_t least_weight() const;

  // Writes u, with these bits at the free places. Both have 64 bits to a number, the first highest.
  void spread(std::span<const std::uint64_t> free_bits, std::span<std::uint64_t> places) const;

 private:
  // Neighbouring free places, whose bits go from one number to one other.
  struct Run {
    std::uint64_t mask;
    std::uint8_t from, to, rotation;
  };

  std::vector<Run> runs_;
  std::vector<std::uint16_t> free_places_, free_before_ = {0};
};

// Multiplies by G, which is its own inverse. Each value may hold a bit of several words.
template <class Value>
void polar_transform(std::span<Value> values) {
  Value* const at = values.data();
  for (std::size_t first = 0; first + 4 <= values.size(); first += 4) {
    at[first] ^= at[first + 1] ^ at[first + 2] ^ at[first + 3];
    at[first + 1] ^= at[first + 3];
    at[first + 2] ^= at[first + 3];
  }
  for (std::size_t half = values.size() < 4 ? 1 : 4; half < values.size(); half *= 2) {
    for (std::size_t first = 0; first < values.size(); first += 2 * half) {
      for (std::size_t i = first; i < first + half; ++i) at[i] ^= at[i + half];
    }
  }
}

}  // namespace linklab
