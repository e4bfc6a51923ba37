#include "linklab/phy/noise.hpp"

// Highway compiles the rest of this file once for each instruction set. Every operation here is exactly rounded,
// and none is fused, so all of them give the same draws.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/noise_simd.cpp"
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

// -2 ln u, where the top 31 bits of `high` and the lowest 9 of `low` make u. It is right to 2 parts in 10^7.
HWY_INLINE FloatVector squared_radius(WordVector high, WordVector low) {
  // The low bits, and half a step more, become the fraction of a float from 1 to 2.
  const auto fraction = hn::Or(hn::ShiftRight<9>(hn::ShiftLeft<23>(low)), all_words(0x3F802000));
  const auto scaled = hn::Add(as_signed(hn::ShiftRight<1>(high)), hn::Sub(hn::BitCast(Floats(), fraction), all(1)));

  // scaled = 2^31 u = 2^(31 + exponent) (1 + x), with 1 + x between the square roots of 1/2 and 2.
  constexpr std::uint32_t root_of_half = 0x3F3504F3;
  const auto bits = hn::Sub(hn::BitCast(Words(), scaled), all_words(root_of_half + (31U << 23)));
  const auto exponent = hn::ConvertTo(Floats(), hn::ShiftRight<23>(hn::BitCast(Integers(), bits)));
  const auto mantissa = hn::Add(hn::And(bits, all_words(0x7FFFFF)), all_words(root_of_half));
  const auto x = hn::Sub(hn::BitCast(Floats(), mantissa), all(1));
  const auto x2 = hn::Mul(x, x);
  const auto ratio = hn::Add(polynomial(x2, -1.99999989F, -0.666702283F, -0.397971301F, -0.324683796F),
                             hn::Mul(x, polynomial(x2, 1.00000726F, 0.499401434F, 0.344940266F, 0.202681135F)));
  return hn::Add(hn::Mul(x, ratio), hn::Mul(exponent, all(-1.38629436F)));
}

void add_noise_groups(GaussianNoise::State& state, float* samples, std::size_t groups, float sigma) {
  constexpr std::size_t batch = 16;
  const Floats floats;
  const Words words;
  const std::size_t width = hn::Lanes(floats);
  // Three short loops keep more work in flight than one long chain of dependent steps would.
  HWY_ALIGN std::array<std::uint32_t, batch * GaussianNoise::lanes> highs, lows;  // NOLINT(*-member-init)
  HWY_ALIGN std::array<float, batch * GaussianNoise::lanes> radii;                // NOLINT(*-member-init)

  for (; groups > 0; groups -= std::min(groups, batch), samples += batch * GaussianNoise::group * (groups > 0)) {
    const std::size_t pairs = std::min(groups, batch) * GaussianNoise::lanes;
    for (std::size_t lane = 0; lane < GaussianNoise::lanes; lane += width) {
      auto a = hn::LoadU(words, &state[0][lane]), b = hn::LoadU(words, &state[1][lane]);
      auto c = hn::LoadU(words, &state[2][lane]), d = hn::LoadU(words, &state[3][lane]);
      for (std::size_t i = lane; i < pairs; i += GaussianNoise::lanes) {
        hn::Store(xoshiro128(a, b, c, d), words, &highs[i]);
        hn::Store(xoshiro128(a, b, c, d), words, &lows[i]);
      }
      hn::StoreU(a, words, &state[0][lane]);
      hn::StoreU(b, words, &state[1][lane]);
      hn::StoreU(c, words, &state[2][lane]);
      hn::StoreU(d, words, &state[3][lane]);
    }
    for (std::size_t i = 0; i < pairs; i += width) {
      hn::Store(squared_radius(hn::Load(words, &highs[i]), hn::Load(words, &lows[i])), floats, &radii[i]);
    }
    for (std::size_t i = 0; i < pairs; i += width) {
      // The top 23 bits of `low` give an angle within a half turn. The last bit of `high` picks the half.
      const auto half = hn::BitCast(floats, hn::ShiftLeft<31>(hn::Load(words, &highs[i])));
      const auto radius = hn::Mul(hn::Sqrt(hn::Load(floats, &radii[i])), hn::Xor(all(sigma), half));
      const auto angle = hn::Or(hn::And(hn::Load(words, &lows[i]), all_words(0xFFFFFE00)), all_words(0x100));
      const auto x = hn::Mul(as_signed(angle), all(0x1p-31F));  // in quarter turns
      const auto x2 = hn::Mul(x, x);
      const auto sine =
          hn::Mul(x, polynomial(x2, 1.57079632F, -0.64596376F, 0.0796899226F, -0.00467415067F, 0.000151675118F));
      const auto cosine = polynomial(x2, 0.999999953F, -1.23369821F, 0.25365071F, -0.0208105714F, 0.000858162544F);

      float* const first = samples + i + (i & ~(GaussianNoise::lanes - 1));
      float* const second = first + GaussianNoise::lanes;
      hn::StoreU(hn::Add(hn::LoadU(floats, first), hn::Mul(radius, cosine)), floats, first);
      hn::StoreU(hn::Add(hn::LoadU(floats, second), hn::Mul(radius, sine)), floats, second);
    }
  }
}

}  // namespace linklab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace linklab {

HWY_EXPORT(add_noise_groups);

void GaussianNoise::restart(const RandomKey& key) {
  for (std::uint32_t lane = 0; lane < lanes; ++lane) {
    const PhiloxBlock block = philox(lane_counter(key, lane), key.seed);
    for (std::size_t word = 0; word < block.size(); ++word) state_[word][lane] = block[word];
  }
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
