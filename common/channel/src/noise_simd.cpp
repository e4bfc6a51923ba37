#include "linklab/channel/noise.hpp"
#include "linklab/core/simd_targets.hpp"

// Highway compiles the rest of this file once for each instruction set. Every operation here is exactly rounded,
// and the one that may be fused has an exact product, so all of them give the same draws.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace linklab::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, GaussianNoise::lanes>;
using Words = hn::RebindToUnsigned<Floats>;
using Integers = hn::RebindToSigned<Floats>;
using FloatVector = hn::Vec<Floats>;
using WordVector = hn::Vec<Words>;

HWY_INLINE FloatVector all(float value) { return hn::Set(Floats(), value); }
HWY_INLINE WordVector all_words(std::uint32_t value) { return hn::Set(Words(), value); }
HWY_INLINE FloatVector as_signed(WordVector words) { return hn::ConvertTo(Floats(), hn::BitCast(Integers(), words)); }

template <class... Higher>
HWY_INLINE FloatVector polynomial(FloatVector x, float lowest, Higher... higher) {
  if constexpr (sizeof...(higher) == 0) {
    return all(lowest);
  } else {
    return hn::Add(all(lowest), hn::Mul(x, polynomial(x, higher...)));
  }
}

// In place of the state's c it keeps the next b, which is a ^ b ^ c. That saves one operation in each step.
HWY_INLINE WordVector xoshiro128(WordVector& a, WordVector& b, WordVector& next_b, WordVector& d) {
  const auto result = hn::Add(hn::RotateRight<25>(hn::Add(a, d)), a);
  d = hn::Xor(d, b);
  a = hn::Xor(a, d);
  d = hn::RotateRight<21>(d);
  const auto after_next = hn::Xor(hn::Xor(b, hn::ShiftLeft<9>(b)), a);
  b = next_b;
  next_b = after_next;
  return result;
}

// Two words make a pair of draws. The top 31 bits of one and the lowest 9 of the other make u, which is uniform.
HWY_INLINE FloatVector uniform(WordVector high, WordVector low) {
  // Nine bits are the fraction of a float just above 2^-17. Taking a little less away centres it in its step.
  const auto fraction = hn::Sub(hn::BitCast(Floats(), hn::Or(hn::And(low, all_words(0x1FF)), all_words(0x37000000))),
                                all(0x1p-17F - 0x1p-41F));
  return hn::MulAdd(as_signed(hn::ShiftRight<1>(high)), all(0x1p-31F), fraction);
}

// -2 ln u, right to a few parts in 10^7.
HWY_INLINE FloatVector squared_radius(FloatVector u) {
  // u = 2^exponent (1 + x), with 1 + x between the square roots of 1/2 and 2. The exponent stays 23 bits up.
  constexpr std::uint32_t root_of_half = 0x3F3504F3;
  const auto bits = hn::BitCast(Words(), u);
  const auto exponent = hn::And(hn::Sub(bits, all_words(root_of_half)), all_words(0xFF800000));
  const auto x = hn::Sub(hn::BitCast(Floats(), hn::Sub(bits, exponent)), all(1));
  const auto x2 = hn::Mul(x, x), x4 = hn::Mul(x2, x2);
  const auto low =
      hn::Add(polynomial(x, -1.99999989F, 1.00000726F), hn::Mul(x2, polynomial(x, -0.666702283F, 0.499401434F)));
  const auto high =
      hn::Add(polynomial(x, -0.397971301F, 0.344940266F), hn::Mul(x2, polynomial(x, -0.324683796F, 0.202681135F)));
  return hn::Add(hn::Add(hn::Mul(x, low), hn::Mul(as_signed(exponent), all(-1.38629436F * 0x1p-23F))),
                 hn::Mul(hn::Mul(x, x4), high));
}

// Each group of samples gets its cosines, and then its sines. The angle x is in quarter turns.
HWY_INLINE void add_pairs(FloatVector radius, FloatVector x, float* first) {
  const Floats floats;
  const auto x2 = hn::Mul(x, x), x4 = hn::Mul(x2, x2);
  const auto sine_over_x = hn::Add(polynomial(x4, 1.57079632F, 0.0796899226F, 0.000151675118F),
                                   hn::Mul(x2, polynomial(x4, -0.64596376F, -0.00467415067F)));
  const auto cosine = hn::Add(polynomial(x4, 0.999999953F, 0.25365071F, 0.000858162544F),
                              hn::Mul(x2, polynomial(x4, -1.23369821F, -0.0208105714F)));
  float* const second = first + GaussianNoise::lanes;
  hn::StoreU(hn::Add(hn::LoadU(floats, first), hn::Mul(radius, cosine)), floats, first);
  hn::StoreU(hn::Add(hn::LoadU(floats, second), hn::Mul(hn::Mul(radius, x), sine_over_x)), floats, second);
}

constexpr std::size_t batch = 64;  // groups; they stay in the nearest cache from one vector of lanes to the next

// The draws of one vector of lanes. Each step works some groups behind the one before, so none waits for its input,
// and the processor's units for integers and for floats are busy together.
HWY_FLATTEN void add_from_lanes(GaussianNoise::State& state, std::size_t lane, float* samples, std::size_t groups,
                                float sigma) {
  constexpr std::size_t lag = 2;
  const Words words;
  auto a = hn::LoadU(words, &state[0][lane]), b = hn::LoadU(words, &state[1][lane]);
  auto next_b = hn::Xor(hn::Xor(a, b), hn::LoadU(words, &state[2][lane])), d = hn::LoadU(words, &state[3][lane]);
  // A radius is first u, and then -2 ln u. An angle lies within a half turn, and the sign of sigma picks the half.
  FloatVector radii[batch], angles[batch], sigmas[batch];
  const auto draw = [&](std::size_t group) HWY_ATTR {
    const auto high = xoshiro128(a, b, next_b, d);
    const auto low = xoshiro128(a, b, next_b, d);
    radii[group] = uniform(high, low);
    angles[group] = hn::Mul(as_signed(low), all(0x1p-31F));
    sigmas[group] = hn::Xor(all(sigma), hn::BitCast(Floats(), hn::ShiftLeft<31>(high)));
  };
  const auto square = [&](std::size_t group) HWY_ATTR { radii[group] = squared_radius(radii[group]); };
  const auto add = [&](std::size_t group) HWY_ATTR {
    add_pairs(hn::Mul(hn::Sqrt(radii[group]), sigmas[group]), angles[group],
              samples + group * GaussianNoise::group + lane);
  };
  std::size_t drawn = 0, squared = 0, added = 0;
  while (drawn < std::min(groups, 2 * lag)) draw(drawn++);
  while (squared < std::min(groups, lag)) square(squared++);
  for (; drawn < groups; ++drawn, ++squared, ++added) {
    draw(drawn);
    square(drawn - lag);
    add(drawn - 2 * lag);
  }
  while (squared < groups) square(squared++);
  while (added < groups) add(added++);
  hn::StoreU(a, words, &state[0][lane]);
  hn::StoreU(b, words, &state[1][lane]);
  hn::StoreU(hn::Xor(hn::Xor(a, b), next_b), words, &state[2][lane]);
  hn::StoreU(d, words, &state[3][lane]);
}

// philox() for all the lanes at once. Each word lies in the low half of 64 bits, where its product has room.
void seed_lanes(const RandomKey& key, GaussianNoise::State& state) {
#if HWY_TARGET == HWY_SCALAR
  for (std::uint32_t lane = 0; lane < GaussianNoise::lanes; ++lane) {
    const PhiloxBlock block = philox(lane_counter(key, lane), key.seed);
    for (std::size_t word = 0; word < block.size(); ++word) state[word][lane] = block[word];
  }
#else
  const hn::Repartition<std::uint64_t, Words> wide;
  const auto product = [&](auto value, std::uint32_t factor)
                           HWY_ATTR { return hn::MulEven(hn::BitCast(Words(), value), all_words(factor)); };
  const PhiloxBlock first = lane_counter(key, 0);
  const auto rest = [&](std::size_t word) HWY_ATTR { return hn::Set(wide, first[word]); };
  // For each vector of lanes, its even ones and then its odd ones. They take each round side by side.
  constexpr std::size_t width = hn::MaxLanes(Words()), halves = 2 * GaussianNoise::lanes / width;
  hn::Vec<decltype(wide)> blocks[halves][4];
  for (std::size_t i = 0; i < halves; ++i) {
    const auto counters = hn::BitCast(wide, hn::Iota(Words(), first[0] + i / 2 * width));
    blocks[i][0] = i % 2 == 0 ? counters : hn::ShiftRight<32>(counters);
    for (std::size_t word = 1; word < 4; ++word) blocks[i][word] = rest(word);
  }
  HWY_UNROLL(10)
  for (std::uint32_t round = 0; round < philox_rounds; ++round) {
    const auto keys = philox_keys(key.seed, round);
    for (auto& words : blocks) {
      const auto one = product(words[0], philox_factors[0]), other = product(words[2], philox_factors[1]);
      words[0] = hn::Xor(hn::ShiftRight<32>(other), hn::Xor(words[1], hn::Set(wide, keys[0])));
      words[2] = hn::Xor(hn::ShiftRight<32>(one), hn::Xor(words[3], hn::Set(wide, keys[1])));
      words[1] = other;
      words[3] = one;
    }
  }
  for (std::size_t i = 0; i < halves; i += 2) {
    for (std::size_t word = 0; word < state.size(); ++word) {
      const auto odd = hn::BitCast(Words(), hn::ShiftLeft<32>(blocks[i + 1][word]));
      hn::StoreU(hn::OddEven(odd, hn::BitCast(Words(), blocks[i][word])), Words(), &state[word][i / 2 * width]);
    }
  }
#endif
}

void add_noise_groups(GaussianNoise::State& state, float* samples, std::size_t groups, float sigma) {
  for (std::size_t done = 0; done < groups; done += batch) {
    for (std::size_t lane = 0; lane < GaussianNoise::lanes; lane += hn::Lanes(Floats()))
      add_from_lanes(state, lane, samples + done * GaussianNoise::group, std::min(groups - done, batch), sigma);
  }
}

}  // namespace linklab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace linklab {

HWY_EXPORT(seed_lanes);
HWY_EXPORT(add_noise_groups);

void GaussianNoise::restart(const RandomKey& key) {
  HWY_DYNAMIC_DISPATCH(seed_lanes)(key, state_);
  spare_count_ = 0;
}

void GaussianNoise::add(std::span<float> samples, float sigma) {
  const auto use_spares = [&] {
    for (; spare_count_ > 0 && !samples.empty(); samples = samples.subspan(1))
      samples[0] += spare_[group - spare_count_--];
  };
  use_spares();
  const std::size_t groups = samples.size() / group;
  HWY_DYNAMIC_DISPATCH(add_noise_groups)(state_, samples.data(), groups, sigma);
  samples = samples.subspan(groups * group);
  if (samples.empty()) return;

  spare_.fill(0);
  HWY_DYNAMIC_DISPATCH(add_noise_groups)(state_, spare_.data(), 1, sigma);
  spare_count_ = group;
  use_spares();
}

}  // namespace linklab
#endif
