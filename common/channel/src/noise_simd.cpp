#include "linklab/channel/noise.hpp"
#include "linklab/core/simd_targets.hpp"

// Highway compiles the rest of this file once for each instruction set. Every operation here is exactly rounded,
// and none is fused, so all of them give the same draws.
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

HWY_INLINE WordVector xoshiro128(WordVector& a, WordVector& b, WordVector& c, WordVector& d) {
  const auto result = hn::Add(hn::RotateRight<25>(hn::Add(a, d)), a);
  const auto shifted = hn::ShiftLeft<9>(b);
  c = hn::Xor(c, a);
  d = hn::Xor(d, b);
  b = hn::Xor(b, c);
  a = hn::Xor(a, d);
  c = hn::Xor(c, shifted);
  d = hn::RotateRight<21>(d);
  return result;
}

// The work is split into three short loops over a batch, and the polynomials into independent halves. That keeps far
// more operations in flight than one long chain of dependent steps would.
struct Batch {
  static constexpr std::size_t groups = 16;
  using Row = std::array<float, groups * GaussianNoise::lanes>;

  HWY_ALIGN Row radii;   // first 2^31 u, for a uniform u, and then -2 ln u
  HWY_ALIGN Row angles;  // within a half turn, in quarter turns
  HWY_ALIGN Row sigmas;  // its sign picks the half
};

// Of each two words, the top 31 bits of one and the lowest 9 of the other make u, and the other 24 the angle.
HWY_INLINE void draw_uniforms(GaussianNoise::State& state, std::size_t pairs, float sigma, Batch& batch) {
  const Floats floats;
  const Words words;
  for (std::size_t lane = 0; lane < GaussianNoise::lanes; lane += hn::Lanes(words)) {
    auto a = hn::LoadU(words, &state[0][lane]), b = hn::LoadU(words, &state[1][lane]);
    auto c = hn::LoadU(words, &state[2][lane]), d = hn::LoadU(words, &state[3][lane]);
    for (std::size_t i = lane; i < pairs; i += GaussianNoise::lanes) {
      const auto high = xoshiro128(a, b, c, d);
      const auto low = xoshiro128(a, b, c, d);
      // Nine bits are the fraction of a float just above 16384. Taking a little less away centres it in its step.
      const auto fraction = hn::Sub(hn::BitCast(floats, hn::Or(hn::And(low, all_words(0x1FF)), all_words(0x46800000))),
                                    all(16384 - 0x1p-10F));
      hn::Store(hn::Add(as_signed(hn::ShiftRight<1>(high)), fraction), floats, &batch.radii[i]);
      hn::Store(hn::Mul(as_signed(low), all(0x1p-31F)), floats, &batch.angles[i]);
      hn::Store(hn::Xor(all(sigma), hn::BitCast(floats, hn::ShiftLeft<31>(high))), floats, &batch.sigmas[i]);
    }
    hn::StoreU(a, words, &state[0][lane]);
    hn::StoreU(b, words, &state[1][lane]);
    hn::StoreU(c, words, &state[2][lane]);
    hn::StoreU(d, words, &state[3][lane]);
  }
}

// -2 ln u from 2^31 u, right to a few parts in 10^7.
HWY_INLINE FloatVector squared_radius(FloatVector scaled) {
  // u = 2^exponent (1 + x), with 1 + x between the square roots of 1/2 and 2.
  constexpr std::uint32_t root_of_half = 0x3F3504F3;
  const auto bits = hn::Sub(hn::BitCast(Words(), scaled), all_words(root_of_half + (31U << 23)));
  const auto exponent = hn::ConvertTo(Floats(), hn::ShiftRight<23>(hn::BitCast(Integers(), bits)));
  const auto mantissa = hn::Add(hn::And(bits, all_words(0x7FFFFF)), all_words(root_of_half));
  const auto x = hn::Sub(hn::BitCast(Floats(), mantissa), all(1));
  const auto x2 = hn::Mul(x, x), x4 = hn::Mul(x2, x2);
  const auto low =
      hn::Add(polynomial(x, -1.99999989F, 1.00000726F), hn::Mul(x2, polynomial(x, -0.666702283F, 0.499401434F)));
  const auto high =
      hn::Add(polynomial(x, -0.397971301F, 0.344940266F), hn::Mul(x2, polynomial(x, -0.324683796F, 0.202681135F)));
  return hn::Add(hn::Add(hn::Mul(x, low), hn::Mul(exponent, all(-1.38629436F))), hn::Mul(hn::Mul(x, x4), high));
}

// Each group of samples gets its cosines, and then its sines.
HWY_INLINE void add_pairs(const Batch& batch, std::size_t pairs, float* samples) {
  const Floats floats;
  for (std::size_t i = 0; i < pairs; i += hn::Lanes(floats)) {
    const auto radius = hn::Mul(hn::Sqrt(hn::Load(floats, &batch.radii[i])), hn::Load(floats, &batch.sigmas[i]));
    const auto x = hn::Load(floats, &batch.angles[i]);
    const auto x2 = hn::Mul(x, x), x4 = hn::Mul(x2, x2);
    const auto sine_over_x = hn::Add(polynomial(x4, 1.57079632F, 0.0796899226F, 0.000151675118F),
                                     hn::Mul(x2, polynomial(x4, -0.64596376F, -0.00467415067F)));
    const auto cosine = hn::Add(polynomial(x4, 0.999999953F, 0.25365071F, 0.000858162544F),
                                hn::Mul(x2, polynomial(x4, -1.23369821F, -0.0208105714F)));
    float* const first = samples + i + (i & ~(GaussianNoise::lanes - 1));
    float* const second = first + GaussianNoise::lanes;
    hn::StoreU(hn::Add(hn::LoadU(floats, first), hn::Mul(radius, cosine)), floats, first);
    hn::StoreU(hn::Add(hn::LoadU(floats, second), hn::Mul(hn::Mul(radius, x), sine_over_x)), floats, second);
  }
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
  for (std::uint32_t lane = 0; lane < GaussianNoise::lanes; lane += hn::Lanes(Words())) {
    const auto counters = hn::BitCast(wide, hn::Iota(Words(), first[0] + lane));
    const auto rest = [&](std::size_t word) HWY_ATTR { return hn::Set(wide, first[word]); };
    hn::Vec<decltype(wide)> even[] = {counters, rest(1), rest(2), rest(3)};
    hn::Vec<decltype(wide)> odd[] = {hn::ShiftRight<32>(counters), rest(1), rest(2), rest(3)};
    for (std::uint32_t round = 0; round < philox_rounds; ++round) {
      const auto keys = philox_keys(key.seed, round);
      for (auto* words : {even, odd}) {
        const auto one = product(words[0], philox_factors[0]), other = product(words[2], philox_factors[1]);
        words[0] = hn::Xor(hn::ShiftRight<32>(other), hn::Xor(words[1], hn::Set(wide, keys[0])));
        words[2] = hn::Xor(hn::ShiftRight<32>(one), hn::Xor(words[3], hn::Set(wide, keys[1])));
        words[1] = other;
        words[3] = one;
      }
    }
    for (std::size_t word = 0; word < state.size(); ++word) {
      hn::StoreU(hn::OddEven(hn::BitCast(Words(), hn::ShiftLeft<32>(odd[word])), hn::BitCast(Words(), even[word])),
                 Words(), &state[word][lane]);
    }
  }
#endif
}

void add_noise_groups(GaussianNoise::State& state, float* samples, std::size_t groups, float sigma) {
  const Floats floats;
  Batch batch;
  for (std::size_t done = 0; done < groups; done += Batch::groups) {
    const std::size_t pairs = std::min(groups - done, Batch::groups) * GaussianNoise::lanes;
    draw_uniforms(state, pairs, sigma, batch);
    for (std::size_t i = 0; i < pairs; i += hn::Lanes(floats)) {
      hn::Store(squared_radius(hn::Load(floats, &batch.radii[i])), floats, &batch.radii[i]);
    }
    add_pairs(batch, pairs, samples + done * GaussianNoise::group);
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
