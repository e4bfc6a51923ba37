#include "long_division.hpp"

#include <fmt/format.h>

#include "block_working.hpp"

namespace linklab {

// The steps at which the quotient has a 0 change nothing, and are left out.
Bits show_division(Bits dividend, const Bits& divisor, Working& working) {
  constexpr std::size_t widest_staircase = 72;
  const std::size_t width = divisor.size() - 1, steps = dividend.size() - width, margin = divisor.size() + 3;
  const bool fits = margin + dividend.size() <= widest_staircase;
  const auto at_column = [&](std::size_t column, const std::string& text) {
    return std::string(margin + column, ' ') + text;
  };
  Working::Row lines = {"", at_column(0, std::string(dividend.size(), '-')),
                        to_bit_string(divisor) + " ) " + to_bit_string(dividend)};
  std::vector<Working::Row> rows = {{"from bit", "what is left there", "after the generator is subtracted"}};
  Bits quotient;
  for (std::size_t at = 0; at < steps; ++at) {
    const auto window = std::span(dividend).subspan(at, divisor.size());
    if (quotient.emplace_back(window[0]) == 0) continue;
    const std::string before = to_bit_string(window);
    std::ranges::transform(window, divisor, window.begin(), std::bit_xor<Bit>());
    if (rows.size() > 1) lines.push_back(at_column(at, before));
    rows.push_back({std::to_string(at), before, to_bit_string(window.subspan(1))});
    lines.push_back(at_column(at, to_bit_string(divisor)));
    lines.push_back(at_column(at, std::string(divisor.size(), '-')));
  }
  const auto remainder = std::span(dividend).last(width);
  lines.front() = at_column(width, to_bit_string(quotient)) + "  quotient";
  lines.push_back(at_column(steps, to_bit_string(remainder)) + "  remainder");
  fits ? working.show(std::move(lines)) : working.table(std::move(rows));
  working.say(
      fmt::format("The quotient is {}, and the remainder is {}.", to_bit_string(quotient), to_bit_string(remainder)));
  return {remainder.begin(), remainder.end()};
}

void show_cyclic_checks(std::span<const Bit> data, const Bits& generator, Working& working) {
  working.say(fmt::format("Append {} zeros, and divide by the generator. The remainder takes their place.",
                          generator.size() - 1));
  Bits dividend(data.begin(), data.end());
  grow(dividend, generator.size() - 1);
  show_division(std::move(dividend), generator, working);
}

void show_cyclic_remainder(std::span<const Soft> word, const Bits& generator, Working& working) {
  working.say("Divide the word by the generator. A codeword leaves 0, so the remainder depends on the errors alone.");
  show_division(hard_bits(word), generator, working);
}

}  // namespace linklab
