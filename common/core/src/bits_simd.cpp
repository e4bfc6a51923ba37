#include <array>
#include <cstring>

#include "linklab/core/bits.hpp"
#include "linklab/core/levels.hpp"
#include "linklab/core/simd_targets.hpp"

// The loops that every bit of a sweep goes through. Highway compiles them for each instruction set, and
// the compiler vectorises those that are plain C++.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bits_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace linklab::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void harden(const Soft* HWY_RESTRICT values, std::size_t count, Bit* HWY_RESTRICT bits) {
  std::size_t i = 0;
#if HWY_TARGET == HWY_AVX2
  // Highway 1.0 has no way to narrow four vectors into one, which is twice as fast as what the compiler finds.
  const auto above = [&](std::size_t at) HWY_ATTR {
    return _mm256_castps_si256(_mm256_cmp_ps(_mm256_loadu_ps(values + at), _mm256_setzero_ps(), _CMP_GT_OQ));
  };
  for (; i + 32 <= count; i += 32) {
    const __m256i masks = _mm256_packs_epi16(_mm256_packs_epi32(above(i), above(i + 8)),
                                             _mm256_packs_epi32(above(i + 16), above(i + 24)));
    const __m256i ordered = _mm256_permutevar8x32_epi32(masks, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(bits + i), _mm256_abs_epi8(ordered));
  }
#endif
  for (; i < count; ++i) bits[i] = static_cast<Bit>(values[i] > 0);
}

void choose_levels(const Bit* HWY_RESTRICT bits, std::size_t count, float low, float high, float* HWY_RESTRICT levels) {
  const hn::ScalableTag<float> floats;
  const hn::RebindToSigned<decltype(floats)> integers;
  const hn::Rebind<Bit, decltype(floats)> bytes;
  std::size_t i = 0;
  HWY_UNROLL(4)
  for (; i + hn::Lanes(floats) <= count; i += hn::Lanes(floats)) {
    const auto is_low = hn::Eq(hn::PromoteTo(integers, hn::LoadU(bytes, bits + i)), hn::Zero(integers));
    hn::StoreU(hn::IfThenElse(hn::RebindMask(floats, is_low), hn::Set(floats, low), hn::Set(floats, high)), floats,
               levels + i);
  }
  for (; i < count; ++i) levels[i] = bits[i] != 0 ? high : low;
}

void scale(const float* HWY_RESTRICT values, std::size_t count, float middle, float weight,
           float* HWY_RESTRICT scaled) {
  for (std::size_t i = 0; i < count; ++i) scaled[i] = (values[i] - middle) * weight;
}

std::uint64_t count_differences(const Bit* a, const Bit* b, std::size_t count) {
  // A sum of one byte cannot overflow in a stretch this short.
  constexpr std::size_t stretch = 128;
  std::uint64_t total = 0;
  std::size_t at = 0;
  for (; at + stretch <= count; at += stretch) {
    std::uint8_t sum = 0;
    for (std::size_t i = at; i < at + stretch; ++i) sum += a[i] ^ b[i];
    total += sum;
  }
  for (; at < count; ++at) total += a[at] ^ b[at];
  return total;
}

template <class Word>
HWY_INLINE std::uint64_t count_words(const Bit* a, const Bit* b, std::size_t symbols) {
  std::uint32_t total = 0;
  for (std::size_t i = 0; i < symbols; ++i) {
    Word one, other;
    std::memcpy(&one, a + i * sizeof one, sizeof one);
    std::memcpy(&other, b + i * sizeof other, sizeof other);
    total += one != other ? 1 : 0;
  }
  return total;
}

std::uint64_t count_symbols(const Bit* a, const Bit* b, std::size_t symbols, std::size_t width) {
  if (width == 1) return count_differences(a, b, symbols);
  if (width == 2) return count_words<std::uint16_t>(a, b, symbols);
  if (width == 4) return count_words<std::uint32_t>(a, b, symbols);
  // A symbol of up to eight bits is compared as one number, while that many can be read.
  std::array<Bit, 8> own{};
  std::fill_n(own.begin(), std::min(width, own.size()), 1);
  const auto eight_at = [](const Bit* bits) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, bits, sizeof eight);
    return eight;
  };
  std::uint64_t total = 0;
  std::size_t at = 0;
  for (; width <= 8 && at + 8 <= symbols * width; at += width)
    total += ((eight_at(a + at) ^ eight_at(b + at)) & eight_at(own.data())) != 0 ? 1 : 0;
  for (; at < symbols * width; at += width) total += std::equal(a + at, a + at + width, b + at) ? 0 : 1;
  return total;
}

}  // namespace linklab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace linklab {

HWY_EXPORT(harden);
HWY_EXPORT(choose_levels);
HWY_EXPORT(scale);
HWY_EXPORT(count_differences);
HWY_EXPORT(count_symbols);

void append_hard(Bits& out, std::span<const Soft> values) {
  if (!values.empty()) HWY_DYNAMIC_DISPATCH(harden)(values.data(), values.size(), grow(out, values.size()).data());
}

void append_soft(std::vector<Soft>& out, std::span<const Bit> bits) { append_levels(out, bits, -1, 1); }

void append_levels(std::vector<float>& out, std::span<const Bit> bits, float low, float high) {
  HWY_DYNAMIC_DISPATCH(choose_levels)(bits.data(), bits.size(), low, high, grow(out, bits.size()).data());
}

void append_scaled(std::vector<float>& out, std::span<const float> values, float middle, float weight) {
  HWY_DYNAMIC_DISPATCH(scale)(values.data(), values.size(), middle, weight, grow(out, values.size()).data());
}

std::uint64_t count_errors(std::span<const Bit> sent, std::span<const Bit> received) {
  received = at_most(received, sent.size());
  return sent.size() - received.size() +
         HWY_DYNAMIC_DISPATCH(count_differences)(sent.data(), received.data(), received.size());
}

std::uint64_t count_symbol_errors(std::span<const Bit> sent, std::span<const Bit> received, std::size_t width) {
  const std::size_t rest = sent.size() % width;
  return HWY_DYNAMIC_DISPATCH(count_symbols)(sent.data(), received.data(), sent.size() / width, width) +
         (std::ranges::equal(sent.last(rest), received.last(rest)) ? 0 : 1);
}

}  // namespace linklab
#endif
