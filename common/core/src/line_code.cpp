#include "linklab/core/line_code.hpp"

#include <map>

#include "linklab/core/errors.hpp"

namespace linklab {
namespace {

constexpr std::size_t max_table_entries = std::size_t{1} << 18;

Bits chip_values(std::string_view chips, Alphabet alphabet) {
  Bits values;
  for (const char chip : chips) {
    values.push_back(chip == '+' ? 1 : 0);
    if (alphabet == Alphabet::ternary) values.push_back(chip == '-' ? 1 : 0);
  }
  return values;
}

}  // namespace

std::vector<int> to_levels(std::span<const Bit> chips, Alphabet alphabet) {
  const unsigned width = values_per_chip(alphabet);
  const int low = alphabet == Alphabet::polar ? -1 : 0;
  std::vector<int> levels;
  levels.reserve(chips.size() / width);
  for (std::size_t i = 0; i + width <= chips.size(); i += width) {
    if (alphabet == Alphabet::ternary) {
      levels.push_back(chips[i] - chips[i + 1]);
    } else {
      levels.push_back(chips[i] != 0 ? 1 : low);
    }
  }
  return levels;
}

CodeTable::CodeTable(const CodeRule& rule) : alphabet_(rule.alphabet), word_bits_(rule.word_bits) {
  std::vector<CodeRule::State> found = {rule.start};
  std::map<CodeRule::State, std::uint32_t> numbers = {{rule.start, 0}};
  for (std::size_t visited = 0; visited < found.size(); ++visited) {
    if (found.size() << word_bits_ > max_table_entries) {
      throw UsageError("the line code has too many states: states times words may be at most " +
                       std::to_string(max_table_entries));
    }
    const CodeRule::State state = found[visited];
    for (unsigned word = 0; word < 1U << word_bits_; ++word) {
      CodeRule::Step step = rule.step(state, word);
      const auto [number, is_new] = numbers.try_emplace(step.next, found.size());
      if (is_new) found.push_back(step.next);
      entries_.push_back({chip_values(step.chips, alphabet_), std::move(step.labels), number->second});
    }
    tails_.push_back(rule.tail ? chip_values(rule.tail(state), alphabet_) : Bits{});
  }
}

}  // namespace linklab
