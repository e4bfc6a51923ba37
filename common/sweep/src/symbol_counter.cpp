#include "symbol_counter.hpp"

#include <utility>

#include "linklab/core/levels.hpp"
#include "linklab/core/modulation.hpp"

namespace linklab {

bool symbols_are_raw_bits(const PointSimulation& point) {
  const Link& link = point.link();
  return link.modulation()->constellation().bits_per_symbol == 1 && !link.line_code() && !link.scrambler() &&
         has_only_path(point.channel());
}

SymbolCounter::SymbolCounter(const PointSimulation& point, Receiver& receiver)
    : width_(point.link().modulation()->constellation().bits_per_symbol) {
  if (!symbols_are_raw_bits(point)) receiver.watch_chips([this](std::span<const Soft> chips) { compare(chips); });
}

void SymbolCounter::expect(std::span<const Bit> sent_chips) {
  wrong_ += divide_up(awaited_.size(), width_);
  symbols_ += divide_up(sent_chips.size(), width_);
  awaited_ = sent_chips;
}

Counts SymbolCounter::take_counts(const Tally& tally) {
  expect({});
  return {.tally = tally, .symbols = std::exchange(symbols_, 0), .symbol_errors = std::exchange(wrong_, 0)};
}

void SymbolCounter::compare(std::span<const Soft> chips) {
  const auto sent = at_most(awaited_, chips.size());
  awaited_ = awaited_.subspan(sent.size());
  decided_.clear();
  append_hard(decided_, chips.first(sent.size()));
  wrong_ += count_symbol_errors(sent, decided_, width_);
}

}  // namespace linklab
