#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>

#include "linklab/core/errors.hpp"
#include "linklab/core/line_code.hpp"

namespace linklab {
namespace {

// For each pattern of chip values that the code sends, as a string of bits, one state that sends it.
using Senders = std::map<std::string, std::size_t>;

class RuleDecoder final : public BlockStage<Soft> {
 public:
  RuleDecoder(const CodeTable& table, const Senders& senders)
      : BlockStage(table.at(0, 0).values.size()), table_(table), senders_(senders), fits_(1U << table.word_bits()) {}

 private:
  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    const std::size_t size = table_.at(0, 0).values.size(), width = table_.word_bits();
    for (std::size_t word = 0; word < values.size() / size; ++word) {
      const Range chips = range_at(consumed() + word * size, size), bits = range_at(produced() + word * width, width);
      marks.note({Mark::unit, chips, bits});
      if (!read_word(values.subspan(word * size, size), out)) marks.add({Mark::violation, chips, bits, 1});
    }
  }

  void end(std::span<const Soft> rest, std::vector<Soft>& /*out*/, Marks& marks) override {
    if (!rest.empty()) marks.add({Mark::violation, range_at(consumed(), rest.size()), range_at(produced(), 0)});
    state_ = 0;
  }

  // Returns whether the chips were legal. If only another state sends them, the state was wrong, and it moves there.
  bool read_word(std::span<const Soft> chips, std::vector<Soft>& out) {
    hard_.clear();
    for (const Soft chip : chips) hard_.push_back(to_bit(chip));
    unsigned word = best_word(chips);
    const bool legal = table_.at(state_, word).values == hard_;
    if (const auto sender = legal ? senders_.end() : senders_.find(to_bit_string(hard_)); sender != senders_.end()) {
      state_ = sender->second;
      word = best_word(chips);
    }
    for (unsigned mask = 1U << (table_.word_bits() - 1); mask != 0; mask >>= 1) out.push_back(soft_bit(word, mask));
    state_ = table_.at(state_, word).next;
    return legal;
  }

  // Also leaves each word's fit: minus the weight of the chips that contradict it.
  unsigned best_word(std::span<const Soft> chips) {
    for (unsigned word = 0; word < fits_.size(); ++word) {
      const Bits& sent = table_.at(state_, word).values;
      fits_[word] = 0;
      for (std::size_t i = 0; i < sent.size(); ++i) {
        if (sent[i] != hard_[i]) fits_[word] -= std::max(std::abs(chips[i]), std::numeric_limits<Soft>::min());
      }
    }
    return static_cast<unsigned>(std::ranges::max_element(fits_) - fits_.begin());
  }

  // A bit is as sure as the best word's lead over the best one that disagrees on it.
  [[nodiscard]] Soft soft_bit(unsigned best, unsigned mask) const {
    double lead = std::numeric_limits<Soft>::max();
    for (unsigned word = 0; word < fits_.size(); ++word) {
      if (((word ^ best) & mask) != 0) lead = std::min(lead, fits_[best] - fits_[word]);
    }
    return std::max(static_cast<Soft>(lead), std::numeric_limits<Soft>::min()) * to_soft((best & mask) != 0);
  }

  const CodeTable& table_;
  const Senders& senders_;
  std::vector<double> fits_;
  Bits hard_;
  std::size_t state_ = 0;
};

class RuleCode final : public LineCode {
 public:
  explicit RuleCode(const CodeRule& rule) : LineCode(rule) {
    for (std::size_t state = 0; state < table().states(); ++state) {
      std::set<std::string> sent;
      for (unsigned word = 0; word < 1U << rule.word_bits; ++word) {
        const Bits& values = table().at(state, word).values;
        if (values.empty() || values.size() != table().at(0, 0).values.size() || !table().tail(state).empty())
          refuse("its steps send different numbers of chips");
        if (!sent.insert(to_bit_string(values)).second) refuse("one state sends the same chips for two words");
        senders_.emplace(to_bit_string(values), state);
      }
    }
  }

  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override {
    return std::make_unique<RuleDecoder>(table(), senders_);
  }

 private:
  [[noreturn]] static void refuse(std::string_view why) {
    throw UsageError(fmt::format(
        "no decoder follows from this rule, since {}. Derive a class from LineCode, with its own decoder().", why));
  }

  Senders senders_;
};

}  // namespace

std::unique_ptr<LineCode> line_code_from(const CodeRule& rule) { return std::make_unique<RuleCode>(rule); }

}  // namespace linklab
