#pragma once

#include <array>
#include <cstdint>

#include "linklab/core/bits.hpp"
#include "linklab/core/random_key.hpp"

namespace linklab {

using PhiloxBlock = std::array<std::uint32_t, 4>;

constexpr std::uint32_t philox_rounds = 10;
constexpr std::array<std::uint32_t, 2> philox_factors = {0xD2511F53, 0xCD9E8D57};

constexpr std::array<std::uint32_t, 2> philox_keys(std::uint64_t key, std::uint32_t round) {
  return {static_cast<std::uint32_t>(key) + round * 0x9E3779B9,
          static_cast<std::uint32_t>(key >> 32) + round * 0xBB67AE85};
}

// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): 128 random bits for each counter and key.
constexpr PhiloxBlock philox(PhiloxBlock counter, std::uint64_t key) {
  for (std::uint32_t round = 0; round < philox_rounds; ++round) {
    const auto keys = philox_keys(key, round);
    const std::uint64_t one = std::uint64_t{philox_factors[0]} * counter[0],
                        other = std::uint64_t{philox_factors[1]} * counter[2];
    counter = {static_cast<std::uint32_t>(other >> 32) ^ counter[1] ^ keys[0], static_cast<std::uint32_t>(other),
               static_cast<std::uint32_t>(one >> 32) ^ counter[3] ^ keys[1], static_cast<std::uint32_t>(one)};
  }
  return counter;
}

// The counter from which one of a key's 256 lanes is seeded.
constexpr PhiloxBlock lane_counter(const RandomKey& key, std::uint32_t lane) {
  return {lane | std::uint32_t{key.purpose} << 8 | static_cast<std::uint32_t>(key.stream >> 32) << 16,
          static_cast<std::uint32_t>(key.stream), static_cast<std::uint32_t>(key.burst),
          static_cast<std::uint32_t>(key.burst >> 32)};
}

// Uniform random numbers: xoshiro256++ (Blackman and Vigna), seeded by Philox.
class Random {
 public:
  explicit Random(const RandomKey& key);

  std::uint64_t next();
  double uniform();  // above 0 and below 1
  void append_bits(Bits& out, std::size_t count);

  // How many trials of this chance fail before one succeeds.
  std::uint64_t failures_before_success(double chance);

 private:
  std::array<std::uint64_t, 4> state_{};
};

}  // namespace linklab
