#include "polar_coder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "linklab/core/working.hpp"

namespace linklab {
namespace {

// Only the ratios of the values matter. At this scale rounding costs nothing, and only sums that are sure overflow.
void round_word(std::span<const Soft> values, std::span<std::int16_t> out) {
  constexpr int typical = 48, largest = 400;
  round_values(values, -scale_between(typical_size(values), typical), largest, out.data());
}

// polar_transform() on 64 bits to a number. Its first six steps lie within each number. Zeros after a word of fewer
// bits change nothing.
void transform_packed(std::span<std::uint64_t> packed) {
  for (std::uint64_t& all : packed) {
    std::uint64_t later_halves = 0xFFFFFFFF;
    for (unsigned half = 32; half > 0; half /= 2, later_halves ^= later_halves << half)
      all ^= (all & later_halves) << half;
  }
  polar_transform(packed);
}

void unpack(std::span<const std::uint64_t> packed, std::span<Bit> bits) {
  for (std::size_t first = 0; first < bits.size(); first += 64) {
    const auto part = at_most(bits.subspan(first), 64);
    write_word(packed[first / 64] >> (64 - part.size()), part);
  }
}

}  // namespace

void PolarCoder::use_layout(std::size_t data_bits) {
  if (layout_.free_places().size() != data_bits + code_.crc_bits()) layout_ = code_.layout(data_bits);
}

void PolarCoder::encode(std::span<const Bit> data, std::span<Bit> word) {
  use_layout(data.size());
  bits_.assign(data.begin(), data.end());
  if (code_.crc_bits() > 0) crc_.append_check(data, bits_);
  bits_.resize(round_up(bits_.size(), 64));
  std::array<std::uint64_t, PolarLayout::longest / 64> free_bits;
  for (std::size_t first = 0; first < bits_.size(); first += 64) {
    std::uint64_t all = 0;
    for (std::size_t at = first; at < first + 64; at += 8) all = all << 8 | byte_at(&bits_[at]);
    free_bits[first / 64] = all;
  }
  packed_.resize(divide_up(code_.n, 64));
  layout_.spread(free_bits, packed_);
  transform_packed(packed_);
  unpack(packed_, word);
}

void PolarCoder::show_encoding(std::span<const Bit> /*data*/, Working& working) {
  std::vector<std::uint64_t> packed = packed_;
  transform_packed(packed);
  Bits places(code_.n);
  unpack(packed, places);
  working.say(fmt::format("Counted from 0, those places are {}. So u is {}.", fmt::join(layout_.free_places(), ", "),
                          in_groups(places, 8)));
}

void PolarCoder::show_decoding(const ReceivedWord& /*word*/, Working& working) {
  working.say(
      fmt::format("The decoder settles the places {} in turn, each with the help of those before. That gives the "
                  "codeword {}.",
                  fmt::join(layout_.free_places(), ", "), in_groups(bits_, 8)));
}

// Words of one length share a layout, so they can lie side by side.
void PolarCoder::decode(std::span<ReceivedWord> words) {
  const auto length = [](const ReceivedWord* word) { return word->data.size(); };
  codewords_.resize(code_.n);
  waiting_.clear();
  for (ReceivedWord& word : words) waiting_.push_back(&word);
  if (!std::ranges::is_sorted(waiting_, {}, length)) std::ranges::sort(waiting_, {}, length);
  for (std::span<ReceivedWord* const> left = waiting_; !left.empty();) {
    auto group = at_most(left, Cancellation::word_lanes);
    while (length(group.back()) != length(group.front())) group = group.first(group.size() - 1);
    left = left.subspan(group.size());
    use_layout(length(group.front()));
    const bool tries_alone = code_.list == 1 || code_.adaptive;
    if (tries_alone) decode_side_by_side(group);
    for (ReceivedWord* word : group) {
      if (!tries_alone || word->outcome == Mark::failed) decode_by_list(*word);
    }
  }
}

void PolarCoder::decode_side_by_side(std::span<ReceivedWord* const> words) {
  if (!side_by_side_) side_by_side_.emplace(code_.n, Cancellation::word_lanes);
  for (unsigned lane = 0; lane < words.size(); ++lane)
    round_word(words[lane]->values, side_by_side_->word_in(lane, words[lane]->values.size()));
  side_by_side_->decode_each(layout_, codewords_);
  const LaneBits failing = read_codewords();
  for (unsigned lane = 0; lane < words.size(); ++lane) finish(*words[lane], lane, (failing >> lane & 1) == 0);
}

void PolarCoder::decode_by_list(ReceivedWord& word) {
  if (!paths_) paths_.emplace(code_.n, code_.list);
  rounded_.resize(word.values.size());
  round_word(word.values, rounded_);
  paths_->load_all(rounded_);
  const std::vector<unsigned> ranked = paths_->decode_list(layout_, code_.list, codewords_);
  const LaneBits failing = read_codewords();
  const auto good = std::ranges::find_if(ranked, [&](unsigned lane) { return (failing >> lane & 1) == 0; });
  finish(word, good == ranked.end() ? ranked.front() : *good, good != ranked.end());
}

LaneBits PolarCoder::read_codewords() {
  places_ = codewords_;
  polar_transform(std::span(places_));
  data_.resize(layout_.free_places().size());
  std::ranges::transform(layout_.free_places(), data_.begin(), [&](std::size_t place) { return places_[place]; });
  if (code_.crc_bits() == 0) return 0;

  // Long division, in all lanes at once.
  places_ = data_;
  const std::size_t data_bits = data_.size() - code_.crc_bits();
  for (std::size_t at = 0; at < data_bits; ++at) {
    const LaneBits quotient = places_[at];
    for (unsigned term = 0; term < PolarCode::crc.width; ++term) {
      if ((PolarCode::crc.poly >> term & 1) != 0) places_[at + PolarCode::crc.width - term] ^= quotient;
    }
  }
  LaneBits failing = 0;
  for (const LaneBits remainder : std::span(places_).subspan(data_bits)) failing |= remainder;
  return failing;
}

void PolarCoder::finish(ReceivedWord& word, unsigned lane, bool passes) {
  take_lane(std::span(data_).first(word.data.size()), lane, word.data.data());
  bits_.resize(word.values.size());
  take_lane(std::span(codewords_).first(bits_.size()), lane, bits_.data());
  spare_.clear();
  append_hard(spare_, word.values);
  word.detail = static_cast<unsigned>(count_errors(bits_, spare_));
  word.outcome = !passes ? Mark::failed : word.detail > 0 ? Mark::mended : Mark::unit;
}

}  // namespace linklab
