#pragma once

#include <cstdint>
#include <string_view>

namespace linklab {

// Names one sequence of random numbers. Different keys give independent sequences.
struct RandomKey {
  enum Purpose : std::uint8_t { noise, flips, payload, steering, jitter, impairment };

  std::uint64_t seed = 0;
  std::uint64_t stream = 0;  // below 2^48
  std::uint64_t burst = 0;
  Purpose purpose = noise;
};

// FNV-1a. Seeded counts and stored results depend on it, so it must never change.
inline std::uint64_t fingerprint(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3;
  return hash;
}

}  // namespace linklab
