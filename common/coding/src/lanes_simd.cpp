#include "lanes.hpp"

#include <cmath>

#include "linklab/core/simd_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lanes_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace linklab::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// From 0.5 to 2 `largest` + 0.5. Above 0, cutting the fraction off rounds in the same way on every instruction set.
template <class Tag>
HWY_INLINE hn::Vec<Tag> raised(Tag tag, const Soft* values, float scale, int largest) {
  const auto most = hn::Set(tag, static_cast<float>(largest));
  const auto scaled = hn::Mul(hn::LoadU(tag, values), hn::Set(tag, scale));
  const auto within = hn::Min(hn::Max(hn::IfThenZeroElse(hn::IsNaN(scaled), scaled), hn::Neg(most)), most);
  return hn::Add(within, hn::Add(most, hn::Set(tag, 0.5F)));
}

template <class Tag>
HWY_INLINE std::size_t round_with(Tag tag, std::span<const Soft> values, std::size_t from, float scale, int largest,
                                  std::int16_t* out) {
  const hn::Rebind<std::int16_t, Tag> narrow;
  const auto drop = hn::Set(narrow, static_cast<std::int16_t>(largest));
  for (; from + hn::Lanes(tag) <= values.size(); from += hn::Lanes(tag)) {
    const auto whole = hn::ConvertTo(hn::RebindToSigned<Tag>(), raised(tag, values.data() + from, scale, largest));
    hn::StoreU(hn::Sub(hn::DemoteTo(narrow, whole), drop), narrow, out + from);
  }
  return from;
}

void round_all(std::span<const Soft> values, float scale, int largest, std::int16_t* out) {
  const hn::ScalableTag<float> widest;
  std::size_t done = 0;
#if HWY_TARGET == HWY_AVX2
  // Highway 1.0 narrows one vector at a time, and guards each conversion against an overflow that cannot happen here.
  const auto whole = [&](std::size_t at)
                         HWY_ATTR { return _mm256_cvttps_epi32(raised(widest, &values[at], scale, largest).raw); };
  for (; done + 16 <= values.size(); done += 16) {
    const __m256i ordered = _mm256_permute4x64_epi64(_mm256_packs_epi32(whole(done), whole(done + 8)), 0xD8);
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + done),
                        _mm256_sub_epi16(ordered, _mm256_set1_epi16(static_cast<std::int16_t>(largest))));
  }
#endif
  done = round_with(widest, values, done, scale, largest, out);
  round_with(hn::CappedTag<float, 1>(), values, done, scale, largest, out);
}

// The compiler vectorises it.
void take_bits(const LaneBits* HWY_RESTRICT places, std::size_t count, unsigned lane, Bit* HWY_RESTRICT bits) {
  for (std::size_t i = 0; i < count; ++i) bits[i] = places[i] >> lane & 1;
}

}  // namespace linklab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace linklab {

HWY_EXPORT(round_all);
HWY_EXPORT(take_bits);

double typical_size(std::span<const Soft> values) {
  constexpr std::size_t stride = 15;
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); i += stride) sum += std::isfinite(values[i]) ? std::abs(values[i]) : 0;
  return sum > 0 ? sum / static_cast<double>(divide_up(values.size(), stride)) : 0;
}

float scale_between(double typical, double wanted) {
  return typical > 0 ? static_cast<float>(std::min(wanted / typical, 1e30)) : 1;
}

void round_values(std::span<const Soft> values, float scale, int largest, std::int16_t* out) {
  HWY_DYNAMIC_DISPATCH(round_all)(values, scale, largest, out);
}

void take_lane(std::span<const LaneBits> places, unsigned lane, Bit* bits) {
  HWY_DYNAMIC_DISPATCH(take_bits)(places.data(), places.size(), lane, bits);
}

}  // namespace linklab
#endif
