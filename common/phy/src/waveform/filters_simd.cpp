#include <array>
#include <cstring>

#include "filters.hpp"
#include "linklab/core/simd_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "waveform/filters_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace linklab::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Does as many groups of so many vectors as fit from `at` on, and returns where it stopped.
template <std::size_t vectors, class Tag>
HWY_INLINE std::size_t sum_groups(Tag tag, std::span<const Term> terms, const float* in, std::span<float> out,
                                  std::size_t at) {
  const std::size_t width = hn::Lanes(tag);
  for (; at + vectors * width <= out.size(); at += vectors * width) {
    hn::Vec<Tag> sums[vectors];  // std::array is compiled without NEON, so it could not construct them
    for (auto& sum : sums) sum = hn::Zero(tag);
    for (const Term& term : terms) {
      const auto weight = hn::Set(tag, term.weight);
      for (std::size_t k = 0; k < vectors; ++k)
        sums[k] = hn::Add(sums[k], hn::Mul(weight, hn::LoadU(tag, in + term.offset + at + k * width)));
    }
    for (std::size_t k = 0; k < vectors; ++k) hn::StoreU(sums[k], tag, &out[at + k * width]);
  }
  return at;
}

void sum_terms(std::span<const Term> terms, const float* in, std::span<float> out) {
  const hn::ScalableTag<float> widest;
  const std::size_t most = sum_groups<1>(widest, terms, in, out, sum_groups<4>(widest, terms, in, out, 0));
  sum_groups<1>(hn::CappedTag<float, 1>(), terms, in, out, most);
}

// Each row always has sixteen running sums, however wide the vectors are, so the rounding is always the same.
void dot_each_pair(std::span<const DotPair> pairs, std::size_t length, Complex* out) {
  const hn::CappedTag<float, dot_lanes> tag;
  const hn::CappedTag<float, 4> quarter;
  const auto total = [quarter](std::array<float, dot_lanes>& sums) HWY_ATTR {
    for (std::size_t lane = 0; lane < 4; lane += hn::Lanes(quarter)) {
      const auto part = [&](std::size_t first) HWY_ATTR { return hn::LoadU(quarter, &sums[first + lane]); };
      hn::StoreU(hn::Add(hn::Add(part(0), part(8)), hn::Add(part(4), part(12))), quarter, &sums[lane]);
    }
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
  };
  for (const auto [samples, rows] : pairs) {
    HWY_ALIGN std::array<float, dot_lanes> firsts, seconds;
    for (std::size_t lane = 0; lane < dot_lanes; lane += hn::Lanes(tag)) {
      auto first = hn::Zero(tag), second = first;
      for (std::size_t at = lane; at < length; at += dot_lanes) {
        const auto values = hn::LoadU(tag, samples + at);
        first = hn::Add(first, hn::Mul(values, hn::LoadU(tag, rows + at)));
        second = hn::Add(second, hn::Mul(values, hn::LoadU(tag, rows + length + at)));
      }
      hn::StoreU(first, tag, &firsts[lane]);
      hn::StoreU(second, tag, &seconds[lane]);
    }
    *out++ = {total(firsts), total(seconds)};
  }
}

// Plain code, which the compiler spreads over each instruction set's vectors.
void turn_values(std::span<Complex> values, const double* turns) {
  constexpr std::size_t group = 8;
  std::size_t at = 0;
  for (; at + group <= values.size(); at += group) {
    std::array<float, 2 * group> turned;
    for (std::size_t k = 0; k < group; ++k) {
      const Complex product = times(values[at + k], phasor(turns[at + k]));
      turned[2 * k] = product.real();
      turned[2 * k + 1] = product.imag();
    }
    std::memcpy(static_cast<void*>(&values[at]), turned.data(), sizeof turned);
  }
  for (; at < values.size(); ++at) values[at] = times(values[at], phasor(turns[at]));
}

}  // namespace linklab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace linklab {

HWY_EXPORT(sum_terms);
HWY_EXPORT(dot_each_pair);
HWY_EXPORT(turn_values);

void weighted_sum(std::span<const Term> terms, const float* in, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(sum_terms)(terms, in, out);
}

void dot_pairs(std::span<const DotPair> pairs, std::size_t length, Complex* out) {
  HWY_DYNAMIC_DISPATCH(dot_each_pair)(pairs, length, out);
}

void turn_each(std::span<Complex> values, const double* turns) { HWY_DYNAMIC_DISPATCH(turn_values)(values, turns); }

}  // namespace linklab
#endif
