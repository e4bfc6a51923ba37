#include "linklab/core/line_code.hpp"

#include <limits>
#include <map>

#include "linklab/core/errors.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

constexpr std::size_t max_table_entries = std::size_t{1} << 18;
constexpr unsigned max_word_bits = 16;

Bits chip_values(std::string_view signs, Alphabet alphabet) {
  if (signs.find_first_not_of(alphabet == Alphabet::ternary ? "+-0" : "+-") != std::string_view::npos) {
    throw UsageError("a line code's rule sends the chips " + in_quotes(signs) +
                     ". Write them as + and -, and as 0 only with Alphabet::ternary.");
  }
  Bits values;
  for (const char chip : signs) {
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

std::string chip_text(const std::vector<std::int64_t>& levels) {
  std::string signs;
  for (const std::int64_t level : levels) {
    if (level > std::numeric_limits<int>::max())
      throw UsageError("a level of " + std::to_string(level) + " is an unsigned number that went below 0. Use int.");
    signs += level == 0 ? '0' : level > 0 ? '+' : '-';
  }
  return signs;
}

std::string_view LineCode::explain(const Mark& violation) const {
  if (violation.detail == 0) return "the chips make whole bits or words";
  return violation.detail <= table_.rules().size() ? std::string_view(table_.rules()[violation.detail - 1])
                                                   : "the code never sends these chips";
}

CodeTable::CodeTable(const CodeRule& rule)
    : alphabet_(rule.alphabet), word_bits_(rule.word_bits), rules_(rule.rules), error_rate_(rule.error_rate) {
  if (!rule.step || word_bits_ < 1 || word_bits_ > max_word_bits) {
    throw UsageError("a line code's rule needs a step, and word_bits from 1 to " + std::to_string(max_word_bits));
  }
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
