#include "trellis.hpp"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "trellis_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace linklab::HWY_NAMESPACE {

// All 64 scores stay in registers. Both outputs must use the newest and the oldest bit: the four branches between two
// old states and two new ones then differ only in sign. Returns false where there are no vectors.
bool advance_64_states([[maybe_unused]] std::span<const std::int16_t> values,
                       [[maybe_unused]] const std::array<std::int16_t, 64>& signs,
                       [[maybe_unused]] std::int16_t* scores, [[maybe_unused]] std::uint64_t* decisions) {
#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE
  return false;
#else
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<std::int16_t, 16> tag;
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
      hn::StoreMaskBits(tag, hn::Gt(even_high, even_low), chosen + i * lanes / 8);
      hn::StoreMaskBits(tag, hn::Gt(odd_high, odd_low), chosen + 4 + i * lanes / 8);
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

HWY_EXPORT(advance_64_states);

Trellis::Trellis(const ConvolutionalCode& code)
    : code_(code), words_per_step_(divide_up(code.states(), 64)), next_(code.states()) {
  for (std::size_t output = 0; output < 2; ++output) {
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
  if (code_.length == 7 && (code_.taps[0] & code_.taps[1] & both_ends) == both_ends &&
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
  for (; values.size() >= 2; values = values.subspan(2)) {
    const auto chosen = grow(decisions_, words_per_step_);
    const auto branch = [&](unsigned bits) { return values[0] * signs_[0][bits] + values[1] * signs_[1][bits]; };
    for (unsigned state = 0; state < states; ++state) {
      const int low = scores_[state / 2] + branch(state), high = scores_[half + state / 2] + branch(states + state);
      const unsigned place = state % 2 * half + state / 2;
      chosen[place / 64] |= static_cast<std::uint64_t>(high > low) << place % 64;
      next_[state] = static_cast<std::int16_t>(std::max(low, high) - scores_[0]);
    }
    scores_.swap(next_);
  }
}

unsigned Trellis::best_state() const {
  return static_cast<unsigned>(std::ranges::max_element(scores_) - scores_.begin());
}

// Rotated right by one, a state is the place of its decision. The walk is kept in that form.
void Trellis::trace_back(unsigned state, Bits& bits) const {
  const unsigned top = code_.length - 2;
  const std::size_t words = words_per_step_;
  const std::uint64_t* const decisions = decisions_.data();
  bits.resize(steps());
  Bit* const to = bits.data();
  unsigned place = (state & 1) << top | state >> 1;
  for (std::size_t step = bits.size(); step-- > 0;) {
    to[step] = static_cast<Bit>(place >> top);
    const std::uint64_t word = words == 1 ? decisions[step] : decisions[step * words + place / 64];
    const unsigned rest = (place & 1) << top | (place & ((1U << top) - 1)) >> 1;
    place = rest | static_cast<unsigned>(word >> place % 64 & 1) << (top - 1);
  }
}

void Trellis::forget_first(std::size_t steps) {
  decisions_.erase(decisions_.begin(), decisions_.begin() + static_cast<std::ptrdiff_t>(steps * words_per_step_));
}

}  // namespace linklab
#endif
