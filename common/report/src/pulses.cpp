#include "linklab/report/pulses.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "linklab/report/words.hpp"

namespace linklab {
namespace {

template <class Test>
bool any_entry(const CodeTable& table, Test test) {
  for (std::size_t state = 0; state < table.states(); ++state) {
    for (unsigned word = 0; word < 1U << table.word_bits(); ++word) {
      if (test(table.at(state, word))) return true;
    }
  }
  return false;
}

bool sends_a_v(const CodeTable::Entry& entry) { return entry.labels.find('V') != std::string::npos; }

// A code that returns to zero never does.
bool pulses_in_odd_chip(const CodeTable::Entry& entry) {
  const std::vector<int> levels = to_levels(entry.values, Alphabet::ternary);
  for (std::size_t chip = 1; chip < levels.size(); chip += 2) {
    if (levels[chip] != 0) return true;
  }
  return levels.size() % 2 != 0;
}

}  // namespace

MarkedChips encode_with_marks(const LineCode& code, std::span<const Bit> bits) {
  const auto encoder = code.encoder();
  MarkedChips chips{{}, Marks(SIZE_MAX)};
  encoder->push(bits, chips.values, chips.marks);
  encoder->finish(chips.values, chips.marks);
  return chips;
}

std::string Pulses::words() const {
  return fmt::format("{}, {}, {} B, {} V", counted(marks, "mark"), counted(zeros, "zero"), grouped(b.size()),
                     grouped(v.size()));
}

std::optional<Pulses> count_pulses(const LineCode& code, std::span<const Bit> bits) {
  if (!any_entry(code.table(), sends_a_v)) return std::nullopt;
  constexpr std::size_t piece_bits = 4096, rails = values_per_chip(Alphabet::ternary);
  const auto encoder = code.encoder();
  Pulses pulses;
  std::uint64_t chips = 0, not_zero = 0;
  for (bool last = false; !last; bits = bits.subspan(std::min(bits.size(), piece_bits))) {
    Bits values;
    Marks marks(SIZE_MAX);
    last = bits.size() <= piece_bits;
    encoder->push(at_most(bits, piece_bits), values, marks);
    if (last) encoder->finish(values, marks);
    chips += values.size() / rails;
    not_zero += static_cast<std::uint64_t>(std::ranges::count(values, 1));
    for (const Mark& mark : marks.all()) {
      if (mark.kind == Mark::substitution) (mark.detail == 'B' ? pulses.b : pulses.v).push_back(mark.out.begin / rails);
    }
  }
  pulses.marks = not_zero - pulses.b.size() - pulses.v.size();
  pulses.zeros = chips / (any_entry(code.table(), pulses_in_odd_chip) ? 1 : 2) - not_zero;
  return pulses;
}

}  // namespace linklab
