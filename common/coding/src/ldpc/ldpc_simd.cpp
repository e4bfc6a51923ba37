#include <bit>

#include "fast_rows.hpp"
#include "linklab/core/simd_targets.hpp"
#include "solved_checks.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ldpc/ldpc_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace linklab::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

#if HWY_TARGET != HWY_SCALAR

using Signed = hn::CappedTag<std::int8_t, fast_rows::lanes>;
using Sizes = hn::RebindToUnsigned<Signed>;
using SizeVector = hn::Vec<Sizes>;

HWY_INLINE SizeVector combined(SizeVector a, SizeVector b, SizeVector table) {
  const auto corrected = [&](SizeVector size)
                             HWY_ATTR { return hn::TableLookupBytes(table, hn::Min(size, hn::Set(Sizes(), 15))); };
  const auto low = hn::Min(a, b), high = hn::Max(a, b);
  return hn::SaturatedSub(hn::Add(low, corrected(hn::Add(a, b))), corrected(hn::Sub(high, low)));
}

// For the lanes of one vector, from `first` on.
HWY_INLINE void iterate_vector(const CheckMatrix& matrix, fast_rows::State& state, std::size_t first) {
  const Signed tag;
  const Sizes sizes;
  const auto table = hn::LoadDup128(sizes, fast_rows::correction.data());
  const auto keeps = hn::Load(tag, &state.keeps.values[first]);
  const auto size_of = [&](auto value) HWY_ATTR { return hn::BitCast(sizes, hn::Abs(value)); };
  const auto is_sure = [&](auto belief) HWY_ATTR {
    return hn::Eq(hn::Xor(belief, hn::BroadcastSignBit(belief)), hn::Set(tag, fast_rows::surest));
  };
  fast_rows::Cell* const beliefs = state.beliefs.data();
  fast_rows::Cell* const all_heard = state.heard.data();
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    const auto places = matrix.row(row);
    fast_rows::Cell* const messages = state.messages.data() + matrix.ends[row];
    auto least = hn::Set(sizes, fast_rows::surest), rest = least;
    auto signs = hn::Zero(tag);
    for (std::size_t i = 0; i < places.size(); ++i) {
      const auto belief = hn::Load(tag, &beliefs[places[i]].values[first]);
      const auto said = hn::And(hn::Load(tag, &messages[i].values[first]), keeps);
      const auto heard = hn::SaturatedSub(belief, hn::IfThenZeroElse(is_sure(belief), said));
      hn::Store(heard, tag, &all_heard[i].values[first]);
      signs = hn::Xor(signs, heard);
      rest = combined(rest, hn::Max(least, size_of(heard)), table);
      least = hn::Min(least, size_of(heard));
    }
    const auto most = hn::Set(sizes, fast_rows::surest_message);
    const auto to_least = hn::Min(rest, most), to_others = hn::Min(combined(rest, least, table), most);
    for (std::size_t i = 0; i < places.size(); ++i) {
      const auto heard = hn::Load(tag, &all_heard[i].values[first]);
      const auto size = hn::BitCast(tag, hn::IfThenElse(hn::Eq(size_of(heard), least), to_least, to_others));
      // Highway 1.0's IfNegativeThenElse is wrong for bytes on SSSE3.
      const auto message = hn::IfThenElse(hn::Lt(hn::Xor(signs, heard), hn::Zero(tag)), hn::Neg(size), size);
      hn::Store(hn::SaturatedAdd(heard, hn::IfThenZeroElse(is_sure(heard), message)), tag,
                &beliefs[places[i]].values[first]);
      hn::Store(message, tag, &messages[i].values[first]);
    }
  }
}

#endif

bool iterate_all([[maybe_unused]] const CheckMatrix& matrix, [[maybe_unused]] fast_rows::State& state,
                 [[maybe_unused]] LaneBits busy, [[maybe_unused]] std::span<LaneBits> decisions) {
#if HWY_TARGET == HWY_SCALAR
  return false;
#else
  const Signed tag;
  for (std::size_t first = 0; first < fast_rows::lanes && busy >> first != 0; first += hn::Lanes(tag)) {
    iterate_vector(matrix, state, first);
    const fast_rows::Cell* belief = state.beliefs.data();
    for (LaneBits& bits : decisions) {
      hn::StoreMaskBits(tag, hn::Lt(hn::Load(tag, &(belief++)->values[first]), hn::Zero(tag)),
                        reinterpret_cast<std::uint8_t*>(&bits) + first / 8);
    }
  }
  return true;
#endif
}

std::uint64_t sum_chosen(const std::uint64_t* words, const Bit* bits, std::size_t count) {
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < count; ++i) sum ^= words[i] & (0 - std::uint64_t{bits[i]});
  return sum;
}

}  // namespace linklab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace linklab {

HWY_EXPORT(iterate_all);
HWY_EXPORT(sum_chosen);

bool fast_rows::iterate_lanes(const CheckMatrix& matrix, State& state, LaneBits busy, std::span<LaneBits> decisions) {
  return std::endian::native == std::endian::little &&
         HWY_DYNAMIC_DISPATCH(iterate_all)(matrix, state, busy, decisions);
}

std::uint64_t sum_of_chosen(const std::uint64_t* words, std::span<const Bit> bits) {
  return HWY_DYNAMIC_DISPATCH(sum_chosen)(words, bits.data(), bits.size());
}

}  // namespace linklab
#endif
