#include "ldpc_coder.hpp"

#include <bit>

namespace linklab {

std::span<const CheckMatrix::Place> LdpcCoder::sent_places(std::size_t data_bits) {
  const auto checks = code_.solved.check_places();
  if (sent_places_.size() != data_bits + checks.size()) {
    sent_places_.resize(data_bits + checks.size());
    std::ranges::merge(code_.solved.data_places().first(data_bits), checks, sent_places_.begin());
  }
  return sent_places_;
}

void LdpcCoder::encode(std::span<const Bit> data, std::span<Bit> word) {
  std::ranges::copy(data, word.begin());
  code_.solved.write_checks(data, word.subspan(data.size()));
  if (code_.data_comes_first()) return;
  bits_.resize(code_.matrix.columns);
  for (std::size_t at = 0; at < word.size(); ++at)
    bits_[at < data.size() ? code_.solved.data_places()[at] : code_.solved.check_places()[at - data.size()]] = word[at];
  std::ranges::transform(sent_places(data.size()), word.begin(), [&](std::size_t place) { return bits_[place]; });
}

void LdpcCoder::decode(std::span<ReceivedWord> words) {
  if (!propagation_) {
    propagation_ = code_.exact ? sum_product(code_.matrix) : fast_propagation(code_.matrix);
    lanes_.resize(propagation_->lanes());
    decisions_.resize(code_.matrix.columns);
  }
  for (LaneBits busy = 0; busy != 0 || !words.empty();) {
    for (unsigned lane = 0; lane < lanes_.size() && !words.empty(); ++lane) {
      if ((busy >> lane & 1) != 0) continue;
      load(lane, words.front());
      words = words.subspan(1);
      busy |= 1U << lane;
    }
    propagation_->iterate(busy, decisions_);
    const LaneBits failing = failing_lanes(busy);
    for (LaneBits rest = busy; rest != 0; rest &= rest - 1) {
      const auto lane = static_cast<unsigned>(std::countr_zero(rest));
      const bool passes = (failing >> lane & 1) == 0;
      if (history_ != nullptr) {
        read_lane(lane);
        history_->push_back(bits_);
      }
      if (++lanes_[lane].iterations < code_.iterations && !passes) continue;
      finish(lane, passes);
      busy ^= 1U << lane;
    }
  }
}

// Hard bits, and the values of a recording, are no true ratios. True ones that could be decoded are at least about as
// large as `usual`, which a code of this rate meets where it begins to work. So smaller values are scaled up to that,
// and very large ones down. The exact decoder believes them for as long as it can.
void LdpcCoder::load(unsigned lane, ReceivedWord& word) {
  constexpr double largest = 1000;
  const double rate = static_cast<double>(word.data.size()) / static_cast<double>(word.values.size());
  const double usual = std::max(rate * (4.2 + 4.8 * rate * rate), 1.0), typical = typical_size(word.values);
  const bool is_small = typical < (code_.exact ? usual / 2 : usual);
  std::span<const Soft> values = word.values;
  if (word.data.size() < code_.k()) {
    spread_.assign(code_.matrix.columns, 0);
    for (auto value = values.begin(); const std::size_t place : sent_places(word.data.size()))
      spread_[place] = *value++;
    values = spread_;
  }
  propagation_->load(lane, values, scale_between(typical, is_small ? usual : typical > largest ? 2 * usual : typical));
  propagation_->set_to_zero(lane, code_.solved.data_places().subspan(word.data.size()));
  lanes_[lane] = {&word, 0};
}

LaneBits LdpcCoder::failing_lanes(LaneBits busy) const {
  LaneBits failing = 0;
  for (std::size_t row = 0; row < code_.matrix.rows() && (busy & ~failing) != 0; ++row) {
    LaneBits sum = 0;
    for (const std::size_t place : code_.matrix.row(row)) sum ^= decisions_[place];
    failing |= sum;
  }
  return failing;
}

// Gives the word its data, and leaves the bits that were sent in `bits_`.
void LdpcCoder::read_lane(unsigned lane) {
  const std::span<Bit> data = lanes_[lane].word->data;
  const auto bit_at = [this](std::size_t place) { return bits_[place]; };
  bits_.resize(decisions_.size());
  take_lane(decisions_, lane, bits_.data());
  if (code_.data_comes_first()) {
    std::copy_n(bits_.begin(), data.size(), data.begin());
  } else {
    std::ranges::transform(code_.solved.data_places().first(data.size()), data.begin(), bit_at);
  }
  if (data.size() < code_.k())
    bits_.erase(std::ranges::transform(sent_places(data.size()), bits_.begin(), bit_at).out, bits_.end());
}

void LdpcCoder::finish(unsigned lane, bool passes) {
  ReceivedWord& word = *lanes_[lane].word;
  const auto unsent = code_.solved.data_places().subspan(word.data.size());
  passes =
      passes && std::ranges::none_of(unsent, [&](std::size_t place) { return (decisions_[place] >> lane & 1) != 0; });
  read_lane(lane);
  received_.clear();
  append_hard(received_, word.values);
  const auto changed = static_cast<unsigned>(count_errors(bits_, received_));
  word.outcome = !passes ? Mark::failed : changed > 0 ? Mark::mended : Mark::unit;
  word.detail = LdpcEffort{changed, lanes_[lane].iterations}.detail();
}

}  // namespace linklab
