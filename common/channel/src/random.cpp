#include "linklab/channel/random.hpp"

#include <bit>
#include <cmath>
#include <cstring>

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
  Random local = *this;  // a store of bytes could change a member, which would then be loaded again
  const auto bits = grow(out, round_up(count, 64));
  for (Bit* to = bits.data(); to != bits.data() + bits.size(); to += 64) {
    // Each byte of the word gives one bit to each eighth of the 64.
    const std::uint64_t word = local.next();
    for (unsigned shift = 0; shift < 8; ++shift) {
      const std::uint64_t spread = word >> shift & 0x0101010101010101;
      if constexpr (std::endian::native == std::endian::little) {
        std::memcpy(to + 8 * shift, &spread, 8);
      } else {
        for (unsigned byte = 0; byte < 8; ++byte) to[8 * shift + byte] = spread >> 8 * byte & 1;
      }
    }
  }
  *this = local;
  out.resize(end);
}

std::uint64_t Random::failures_before_success(double chance) {
  constexpr double never = 0x1p62;
  if (chance <= 0) return static_cast<std::uint64_t>(never);
  if (chance >= 1) return 0;
  return static_cast<std::uint64_t>(std::min(std::log(uniform()) / std::log1p(-chance), never));
}

}  // namespace linklab
