#include "cancellation.hpp"

#include "linklab/core/simd_targets.hpp"
#include "path_list.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "polar/cancellation_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace linklab::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// The steps of both decoders, on rows whose length is a multiple of `vector_lanes`. A bit is 0 or all ones.
template <std::size_t vector_lanes>
struct Steps {
  using Tag = hn::CappedTag<std::int16_t, vector_lanes>;
  using Value = std::int16_t;

  // The values of p + q: the smaller size, with the product of the signs.
  static HWY_INLINE void of_sum(const Value* p, const Value* q, std::size_t count, Value* out) {
    const Tag tag;
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
      const auto one = hn::Load(tag, p + i), other = hn::Load(tag, q + i);
      hn::Store(hn::Max(hn::Min(one, other), hn::Neg(hn::Max(one, other))), tag, out + i);
    }
  }

  // Two looks at one bit.
  static HWY_INLINE hn::Vec<Tag> both(hn::Vec<Tag> one, hn::Vec<Tag> other) {
    return hn::Max(hn::SaturatedAdd(one, other), hn::Set(Tag(), -Cancellation::surest));
  }

  // The values of b: q + p, or q - p where a is 1.
  static HWY_INLINE void given(const Value* p, const Value* q, const Value* a, std::size_t count, Value* out) {
    const Tag tag;
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
      const auto flips = hn::Load(tag, a + i), turned = hn::Sub(hn::Xor(hn::Load(tag, p + i), flips), flips);
      hn::Store(both(hn::Load(tag, q + i), turned), tag, out + i);
    }
  }

  static HWY_INLINE void given_zeros(const Value* p, const Value* q, std::size_t count, Value* out) {
    const Tag tag;
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag))
      hn::Store(both(hn::Load(tag, q + i), hn::Load(tag, p + i)), tag, out + i);
  }

  static HWY_INLINE void copy(const Value* b, std::size_t count, Value* a) {
    const Tag tag;
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) hn::Store(hn::Load(tag, b + i), tag, a + i);
  }

  static HWY_INLINE void add(const Value* b, std::size_t count, Value* a) {
    const Tag tag;
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag))
      hn::Store(hn::Xor(hn::Load(tag, a + i), hn::Load(tag, b + i)), tag, a + i);
  }

  static HWY_INLINE void decide(const Value* values, std::size_t count, Value* bits) {
    const Tag tag;
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag))
      hn::Store(hn::BroadcastSignBit(hn::Load(tag, values + i)), tag, bits + i);
  }

  static HWY_INLINE void clear(std::size_t count, Value* bits) {
    const Tag tag;
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) hn::Store(hn::Zero(tag), tag, bits + i);
  }

  static HWY_INLINE void gather(const Value* bits, std::size_t lanes, std::span<LaneBits> places) {
    const Tag tag;
    for (LaneBits& place : places) {
      LaneBits all = 0;
      for (std::size_t lane = 0; lane < lanes; lane += hn::Lanes(tag), bits += hn::Lanes(tag)) {
        std::array<std::uint8_t, 8> bytes{};
        hn::StoreMaskBits(tag, hn::MaskFromVec(hn::Load(tag, bits)), bytes.data());
        all |= (LaneBits{bytes[0]} | LaneBits{bytes[1]} << 8) << lane;
      }
      place = all;
    }
  }
};

// Turns words that lie one after another into rows of lanes.
void side_by_side(const std::int16_t* words, std::size_t size, std::int16_t* rows) {
  constexpr std::size_t lanes = Cancellation::word_lanes;
#if HWY_TARGET == HWY_SCALAR
  for (std::size_t i = 0; i < size * lanes; ++i) rows[i] = words[i % lanes * size + i / lanes];
#else
  const hn::Full128<std::int16_t> tag;
  for (std::size_t place = 0; place < size; place += 8) {
    for (std::size_t lane = 0; lane < lanes; lane += 8) {
      hn::Vec<decltype(tag)> square[8], mixed[8];
      for (std::size_t i = 0; i < 8; ++i) square[i] = hn::Load(tag, words + (lane + i) * size + place);
      // Three perfect shuffles transpose eight by eight.
      for (int shuffle = 0; shuffle < 3; ++shuffle) {
        for (std::size_t i = 0; i < 4; ++i) {
          mixed[2 * i] = hn::InterleaveLower(tag, square[i], square[i + 4]);
          mixed[2 * i + 1] = hn::InterleaveUpper(tag, square[i], square[i + 4]);
        }
        for (std::size_t i = 0; i < 8; ++i) square[i] = mixed[i];
      }
      for (std::size_t i = 0; i < 8; ++i) hn::Store(square[i], tag, rows + (place + i) * lanes + lane);
    }
  }
#endif
}

// The part of `size` places from `first` on, of which some are free. If all are, it needs no splitting. The size is a
// constant so that the many small parts need no loops.
template <std::size_t size>
void cancel(const PolarLayout& layout, std::size_t first, std::int16_t* HWY_RESTRICT rows,
            std::int16_t* HWY_RESTRICT bits) {
  constexpr std::size_t lanes = Cancellation::word_lanes, half = size / 2, count = half * lanes;
  using Step = Steps<lanes>;
  const std::int16_t* const values = rows + size * lanes;
  if (size == 1 || layout.free_among(first, size) == size) return Step::decide(values, size * lanes, bits);
  if constexpr (size > 1) {
    const bool a_is_frozen = layout.free_among(first, half) == 0;
    if (a_is_frozen) {
      Step::given_zeros(values, values + count, count, rows + count);
    } else {
      Step::of_sum(values, values + count, count, rows + count);
      cancel<half>(layout, first, rows, bits);
      if (layout.free_among(first + half, half) == 0) return Step::clear(count, bits + count);
      Step::given(values, values + count, bits, count, rows + count);
    }
    cancel<half>(layout, first + half, rows, bits + count);
    if (a_is_frozen) return Step::copy(bits + count, count, bits);
    Step::add(bits + count, count, bits);
  }
}

template <std::size_t size = PolarLayout::longest>
void cancel_whole(const PolarLayout& layout, std::int16_t* rows, std::int16_t* bits) {
  if (layout.size() == size) return cancel<size>(layout, 0, rows, bits);
  if constexpr (size > PolarLayout::shortest) cancel_whole<size / 2>(layout, rows, bits);
}

void cancel_each(const PolarLayout& layout, std::int16_t* rows, std::int16_t* bits, std::span<LaneBits> codewords) {
  side_by_side(bits, layout.size(), rows + layout.size() * Cancellation::word_lanes);
  cancel_whole(layout, rows, bits);
  Steps<Cancellation::word_lanes>::gather(bits, Cancellation::word_lanes, codewords);
}

// The same walk for a list. A row follows its paths to their new lanes only when it is next needed.
class ListWalk {
 public:
  ListWalk(const PolarLayout& layout, PathList& paths, std::size_t lanes, std::int16_t* rows)
      : layout_(layout), paths_(paths), lanes_(lanes), rows_(rows) {}

  // NOLINTNEXTLINE(misc-no-recursion): it is ten calls deep at most
  Origins walk(std::size_t first, std::size_t size, std::int16_t* bits) {
    const std::size_t half = size / 2, count = half * lanes_, free = layout_.free_among(first, size);
    std::int16_t* const values = rows_ + size * lanes_;
    if (free == 0) {
      pay_for_zeros(values, size);
      Step::clear(size * lanes_, bits);
      return {};
    }
    if (free == size && has_no_fork(values, size)) {
      Step::decide(values, size * lanes_, bits);
      return {};
    }
    if (size == 1) return paths_.fork(values, bits);
    Step::of_sum(values, values + count, count, rows_ + count);
    const Origins earlier = walk(first, half, bits);
    if (earlier.moved) follow(earlier, values, size);
    Step::given(values, values + count, bits, count, rows_ + count);
    const Origins later = walk(first + half, half, bits + count);
    if (later.moved) follow(later, bits, half);
    Step::add(bits + count, count, bits);
    return later.after(earlier);
  }

 private:
  static constexpr std::size_t block = 8;
  using Step = Steps<block>;

  HWY_INLINE void pay_for_zeros(const std::int16_t* values, std::size_t size) {
    const hn::CappedTag<std::int32_t, block> wide;
    const hn::Rebind<std::int16_t, decltype(wide)> narrow;
    for (std::size_t lane = 0; lane < lanes_; lane += hn::Lanes(wide)) {
      auto costs = hn::LoadU(wide, paths_.costs() + lane);
      for (std::size_t row = 0; row < size; ++row)
        costs = hn::Sub(costs,
                        hn::PromoteTo(wide, hn::Min(hn::Load(narrow, values + row * lanes_ + lane), hn::Zero(narrow))));
      hn::StoreU(costs, wide, paths_.costs() + lane);
    }
  }

  // Within a free part, no bit is less sure than the part's least sure value.
  HWY_INLINE bool has_no_fork(const std::int16_t* values, std::size_t size) const {
    const Step::Tag tag;
    std::array<std::int16_t, Cancellation::longest_list> least;
    for (std::size_t lane = 0; lane < lanes_; lane += hn::Lanes(tag)) {
      auto sizes = hn::Set(tag, Cancellation::surest);
      for (std::size_t row = 0; row < size; ++row)
        sizes = hn::Min(sizes, hn::Abs(hn::Load(tag, values + row * lanes_ + lane)));
      hn::StoreU(sizes, tag, &least[lane]);
    }
    return paths_.are_all_sure(least.data());
  }

  HWY_INLINE void follow(const Origins& origins, std::int16_t* values, std::size_t size) const {
#if HWY_TARGET != HWY_SCALAR
    if (lanes_ == block) {
      const Step::Tag tag;
      const auto lanes = hn::PromoteTo(tag, hn::LoadU(hn::Rebind<std::uint8_t, Step::Tag>(), origins.lanes.data()));
      const auto bytes = hn::Add(hn::Mul(lanes, hn::Set(tag, 0x0202)), hn::Set(tag, 0x0100));
      for (std::size_t i = 0; i < size * block; i += block)
        hn::Store(hn::TableLookupBytes(hn::Load(tag, values + i), bytes), tag, values + i);
      return;
    }
#endif
    // A path may take the lane of one that has itself moved on, so each row is read whole before it is written.
    std::array<std::uint8_t, Cancellation::longest_list> moved;
    std::array<std::int16_t, Cancellation::longest_list> taken;
    std::size_t count = 0;
    for (unsigned lane = 0; lane < paths_.size(); ++lane) {
      if (origins.lanes[lane] != lane) moved[count++] = static_cast<std::uint8_t>(lane);
    }
    for (std::size_t row = 0; row < size; ++row, values += lanes_) {
      for (std::size_t i = 0; i < count; ++i) taken[i] = values[origins.lanes[moved[i]]];
      for (std::size_t i = 0; i < count; ++i) values[moved[i]] = taken[i];
    }
  }

  const PolarLayout& layout_;
  PathList& paths_;
  std::size_t lanes_;
  std::int16_t* rows_;
};

void cancel_list(const PolarLayout& layout, PathList& paths, std::size_t lanes, std::int16_t* rows, std::int16_t* bits,
                 std::span<LaneBits> codewords) {
  ListWalk(layout, paths, lanes, rows).walk(0, layout.size(), bits);
  Steps<8>::gather(bits, lanes, codewords);
}

}  // namespace linklab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace linklab {

HWY_EXPORT(cancel_each);
HWY_EXPORT(cancel_list);

Cancellation::Cancellation(std::size_t size, unsigned lanes)
    : size_(size), lanes_(round_up(lanes, 8)), store_(3 * size * lanes_ / word_lanes) {}

std::span<std::int16_t> Cancellation::word_in(unsigned lane, std::size_t count) {
  const std::span word(row(2 * size_) + lane * size_, size_);
  std::ranges::fill(word.subspan(count), surest);
  return word.first(count);
}

void Cancellation::load_all(std::span<const std::int16_t> values) {
  for (std::size_t place = 0; place < size_; ++place) {
    for (std::size_t lane = 0; lane < lanes_; lane += 8)
      std::fill_n(row(size_ + place) + lane, 8, place < values.size() ? values[place] : surest);
  }
}

void Cancellation::decode_each(const PolarLayout& layout, std::span<LaneBits> codewords) {
  HWY_DYNAMIC_DISPATCH(cancel_each)(layout, row(0), row(2 * size_), codewords);
}

std::vector<unsigned> Cancellation::decode_list(const PolarLayout& layout, unsigned list,
                                                std::span<LaneBits> codewords) {
  PathList paths(list);
  HWY_DYNAMIC_DISPATCH(cancel_list)(layout, paths, lanes_, row(0), row(2 * size_), codewords);
  return paths.ranked();
}

}  // namespace linklab
#endif
