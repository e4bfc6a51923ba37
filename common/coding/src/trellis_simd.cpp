#include "trellis.hpp"

#include <bit>

#include "lanes.hpp"
#include "linklab/core/simd_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "trellis_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace linklab::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Each output is the xor of delayed copies of the bits. Returns how far it came.
template <class Tag>
HWY_INLINE std::size_t convolve_with(Tag tag, const ConvolutionalCode& code, const Bit* bits, std::size_t from,
                                     std::size_t count, Bit* out) {
  const auto output = [&](unsigned taps) HWY_ATTR {
    auto sum = hn::Zero(tag);
    for (; taps != 0; taps &= taps - 1) sum = hn::Xor(sum, hn::LoadU(tag, bits + from - std::countr_zero(taps)));
    return sum;
  };
  const auto [first, second, third] = code.taps;
  for (; from + hn::Lanes(tag) <= count; from += hn::Lanes(tag)) {
    if (third == 0) {
      hn::StoreInterleaved2(output(first), output(second), tag, out + 2 * from);
    } else {
      hn::StoreInterleaved3(output(first), output(second), output(third), tag, out + 3 * from);
    }
  }
  return from;
}

void convolve_bits(const ConvolutionalCode& code, const Bit* bits, std::size_t count, Bit* out) {
  // The last vector may overlap the one before.
  const hn::ScalableTag<Bit> widest;
  if (count < hn::Lanes(widest)) {
    convolve_with(hn::CappedTag<Bit, 1>(), code, bits, 0, count, out);
  } else if (convolve_with(widest, code, bits, 0, count, out) < count) {
    convolve_with(widest, code, bits, count - hn::Lanes(widest), count, out);
  }
}

// All 64 scores stay in registers. Both outputs must use the newest and the oldest bit: the four branches between two
// old states and two new ones then differ only in sign. Returns false where there are no vectors.
bool advance_64_states([[maybe_unused]] std::span<const std::int16_t> values,
                       [[maybe_unused]] const std::array<std::int16_t, 64>& signs,
                       [[maybe_unused]] std::int16_t* scores, [[maybe_unused]] std::uint64_t* decisions) {
#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE
  return false;
#else
  const hn::CappedTag<std::int16_t, 16> tag;
  const hn::Repartition<std::uint8_t, decltype(tag)> bytes;
  using Vector = hn::Vec<decltype(tag)>;
  constexpr std::size_t lanes = hn::MaxLanes(tag), half = 32 / lanes;
  Vector old[2 * half], next[2 * half];
  for (std::size_t i = 0; i < 2 * half; ++i) old[i] = hn::LoadU(tag, scores + i * lanes);

  for (std::size_t step = 0; step < values.size() / 2; ++step) {
    const auto first = hn::Set(tag, values[2 * step]), second = hn::Set(tag, values[2 * step + 1]);
    auto* const chosen = reinterpret_cast<std::uint8_t*>(decisions + step);
    HWY_UNROLL(4)
    for (std::size_t i = 0; i < half; ++i) {
      const auto branch = hn::Add(hn::Mul(first, hn::LoadU(tag, &signs[i * lanes])),
                                  hn::Mul(second, hn::LoadU(tag, &signs[32 + i * lanes])));
      const auto even_low = hn::Add(old[i], branch), even_high = hn::Sub(old[half + i], branch);
      const auto odd_low = hn::Sub(old[i], branch), odd_high = hn::Add(old[half + i], branch);
      // The low byte of one answer beside the high byte of the other puts the states' decisions in order.
      const auto from_high = [&](auto high, auto low)
                                 HWY_ATTR { return hn::BitCast(bytes, hn::VecFromMask(tag, hn::Gt(high, low))); };
      hn::StoreMaskBits(bytes,
                        hn::MaskFromVec(hn::OddEven(from_high(odd_high, odd_low), from_high(even_high, even_low))),
                        chosen + i * lanes / 4);
      const auto even = hn::Max(even_low, even_high), odd = hn::Max(odd_low, odd_high);
      const auto lower = hn::InterleaveLower(tag, even, odd), upper = hn::InterleaveUpper(tag, even, odd);
      // Interleaving works within each 128 bits.
      next[2 * i] = lanes == 8 ? lower : hn::ConcatLowerLower(tag, upper, lower);
      next[2 * i + 1] = lanes == 8 ? upper : hn::ConcatUpperUpper(tag, upper, lower);
    }
    const auto base = step % 16 == 15 ? hn::Set(tag, hn::GetLane(next[0])) : hn::Zero(tag);
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < 2 * half; ++i) old[i] = step % 16 == 15 ? hn::Sub(next[i], base) : next[i];
  }
  const auto base = hn::Set(tag, hn::GetLane(old[0]));
  for (std::size_t i = 0; i < 2 * half; ++i) hn::StoreU(hn::Sub(old[i], base), tag, scores + i * lanes);
  return true;
#endif
}

}  // namespace linklab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace linklab {

HWY_EXPORT(convolve_bits);
HWY_EXPORT(advance_64_states);

void convolve(const ConvolutionalCode& code, const Bit* bits, std::size_t count, Bit* out) {
  HWY_DYNAMIC_DISPATCH(convolve_bits)(code, bits, count, out);
}

// Only ratios matter, so each block is scaled by the size of a sample of its values.
void round_for_trellis(std::span<const Soft> values, bool soft, std::vector<std::int16_t>& out) {
  out.resize(values.size());
  std::int16_t* const to = out.data();
  if (!soft) {
    for (std::size_t i = 0; i < values.size(); ++i) to[i] = static_cast<std::int16_t>(2 * to_bit(values[i]) - 1);
    return;
  }
  round_values(values, scale_between(typical_size(values), 48), Trellis::largest_value, to);
}

Trellis::Trellis(const ConvolutionalCode& code)
    : code_(code), words_per_step_(divide_up(code.states(), 64)), next_(code.states()) {
  for (std::size_t output = 0; output < signs_.size(); ++output) {
    for (unsigned bits = 0; bits < 2 * code.states(); ++bits)
      signs_.at(output).push_back(std::popcount(bits & code.taps.at(output)) % 2 == 1 ? 1 : -1);
  }
  restart();
}

void Trellis::restart() {
  // Further behind than the first K steps can make up.
  scores_.assign(code_.states(), static_cast<std::int16_t>(-4 * largest_value * static_cast<int>(code_.length)));
  scores_[0] = 0;
  decisions_.clear();
}

void Trellis::advance(std::span<const std::int16_t> values) {
  constexpr unsigned both_ends = 0x41;
  if (code_.length == 7 && code_.outputs() == 2 && (code_.taps[0] & code_.taps[1] & both_ends) == both_ends &&
      std::endian::native == std::endian::little) {
    std::array<std::int16_t, 64> signs{};
    for (std::size_t i = 0; i < signs.size(); ++i) signs[i] = signs_[i / 32][2 * (i % 32)];
    if (HWY_DYNAMIC_DISPATCH(advance_64_states)(values, signs, scores_.data(),
                                                grow(decisions_, values.size() / 2).data()))
      return;
    decisions_.resize(decisions_.size() - values.size() / 2);
  }
  advance_plainly(values);
}

void Trellis::advance_plainly(std::span<const std::int16_t> values) {
  const unsigned states = code_.states(), half = states / 2;
  const std::size_t outputs = code_.outputs();
  const auto most = static_cast<int>(2 * std::size_t{largest_value} / outputs);  // so that a step weighs no more
  for (; values.size() >= outputs; values = values.subspan(outputs)) {
    const auto chosen = grow(decisions_, words_per_step_);
    const auto weight = [&](std::size_t output) {
      return output < outputs ? std::clamp<int>(values[output], -most, most) : 0;
    };
    const auto branch = [&, first = weight(0), second = weight(1), third = weight(2)](unsigned bits) {
      return first * signs_[0][bits] + second * signs_[1][bits] + third * signs_[2][bits];
    };
    for (unsigned state = 0; state < states; ++state) {
      const int low = scores_[state / 2] + branch(state), high = scores_[half + state / 2] + branch(states + state);
      chosen[state / 64] |= static_cast<std::uint64_t>(high > low) << state % 64;
      next_[state] = static_cast<std::int16_t>(std::max(low, high) - scores_[0]);
    }
    scores_.swap(next_);
  }
}

unsigned Trellis::best_state() const {
  return static_cast<unsigned>(std::ranges::max_element(scores_) - scores_.begin());
}

void Trellis::trace_back(unsigned state, Bits& bits) const {
  const std::uint64_t* const decisions = decisions_.data();
  bits.resize(steps());
  Bit* const to = bits.data();
  const auto walk = [&](auto words, auto top) {
    for (std::size_t step = bits.size(); step-- > 0;) {
      to[step] = state & 1;
      const std::uint64_t word = decisions[words == 1 ? step : step * words + state / 64];
      // Turning the word first takes one operation out of the chain from each state to the next.
      const auto turned = std::rotr(std::rotl(word, static_cast<int>(top)), static_cast<int>(state % 64));
      state = state >> 1 | (static_cast<unsigned>(turned) & 1U << top);
    }
  };
  // With constants, each step of the usual code is half as long.
  if (code_.length == 7) return walk(std::integral_constant<std::size_t, 1>(), std::integral_constant<unsigned, 5>());
  walk(words_per_step_, code_.length - 2);
}

void Trellis::forget_first(std::size_t steps) {
  decisions_.erase(decisions_.begin(), decisions_.begin() + static_cast<std::ptrdiff_t>(steps * words_per_step_));
}

}  // namespace linklab
#endif
