#include "linklab/sweep/symbol_counter.hpp"

#include <cstring>

#include "linklab/core/modulation.hpp"

namespace linklab {

SymbolCounter::SymbolCounter(const PointSimulation& point, Receiver& receiver)
    : width_(point.link().modulation()->constellation().bits_per_symbol),
      symbols_are_raw_bits_(width_ == 1 && !point.link().line_code() && !point.link().scrambler() &&
                            impairments_of(point.channel()).empty()) {
  if (!symbols_are_raw_bits_) receiver.watch_chips([this](std::span<const Soft> chips) { compare(chips); });
}

void SymbolCounter::begin_burst(std::span<const Bit> sent_chips) {
  awaited_ = sent_chips;
  symbols_ = divide_up(sent_chips.size(), width_);
  wrong_ = 0;
}

void SymbolCounter::end_burst(const Tally& burst, Counts& counts) const {
  counts.symbols += symbols_;
  counts.symbol_errors += symbols_are_raw_bits_ ? burst.raw_bit_errors : wrong_ + divide_up(awaited_.size(), width_);
}

void SymbolCounter::compare(std::span<const Soft> chips) {
  const auto sent = at_most(awaited_, chips.size());
  awaited_ = awaited_.subspan(sent.size());
  decided_.clear();
  append_hard(decided_, chips.first(sent.size()));
  if (width_ == 1) {
    wrong_ += count_errors(sent, decided_);
    return;
  }
  Bit* const differs = decided_.data();
  for (std::size_t at = 0; at < sent.size(); ++at) differs[at] ^= sent[at];
  for (std::size_t at = 0; at < sent.size(); ++wrong_) {
    const auto* const found = static_cast<const Bit*>(std::memchr(differs + at, 1, sent.size() - at));
    if (found == nullptr) break;
    at = (static_cast<std::size_t>(found - differs) / width_ + 1) * width_;
  }
}

}  // namespace linklab
