#include "linklab/phy/random.hpp"

#include <bit>
#include <cmath>

namespace linklab {

Random::Random(const RandomKey& key) {
  for (std::size_t half = 0; half < 2; ++half) {
    const PhiloxBlock block = philox(lane_counter(key, static_cast<std::uint32_t>(half)), key.seed);
    state_[2 * half] = std::uint64_t{block[1]} << 32 | block[0];
    state_[2 * half + 1] = std::uint64_t{block[3]} << 32 | block[2];
  }
}

std::uint64_t Random::next() {
  auto& [a, b, c, d] = state_;
  const std::uint64_t result = std::rotl(a + d, 23) + a;
  const std::uint64_t shifted = b << 17;
  c ^= a;
  d ^= b;
  b ^= c;
  a ^= d;
  c ^= shifted;
  d = std::rotl(d, 45);
  return result;
}

double Random::uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }

void Random::append_bits(Bits& out, std::size_t count) {
  const std::size_t end = out.size() + count;
  std::array<std::uint8_t, 128> bytes;
  while (out.size() < end) {
    const std::size_t size = std::min(bytes.size(), 8 * divide_up(end - out.size(), 64));
    for (std::size_t at = 0; at < size; at += 8) {
      const std::uint64_t word = next();
      for (std::size_t i = 0; i < 8; ++i) bytes[at + i] = static_cast<std::uint8_t>(word >> 8 * i);
    }
    append_bytes(out, std::span(bytes).first(size));
  }
  out.resize(end);
}

std::uint64_t Random::failures_before_success(double chance) {
  constexpr double never = 0x1p62;
  if (chance <= 0) return static_cast<std::uint64_t>(never);
  if (chance >= 1) return 0;
  return static_cast<std::uint64_t>(std::min(std::log(uniform()) / std::log1p(-chance), never));
}

}  // namespace linklab
