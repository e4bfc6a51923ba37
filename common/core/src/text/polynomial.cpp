#include "linklab/text/polynomial.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "linklab/core/errors.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"

namespace linklab {

std::string polynomial_digits(std::string_view what, std::string_view text) {
  constexpr std::array<std::string_view, 10> raised = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  constexpr std::size_t highest_degree = 64;
  std::string sum = lower_case(text);
  if (sum.find('x') == std::string::npos || sum.starts_with("0x")) return std::string(text);
  for (std::size_t digit = 0; digit < raised.size(); ++digit) {
    for (std::size_t at = 0; (at = sum.find(raised.at(digit))) != std::string::npos;)
      sum.replace(at, raised.at(digit).size(), std::to_string(digit));
  }
  std::erase_if(sum, [](char letter) { return std::string_view(" ^*{}").find(letter) != std::string_view::npos; });
  std::string digits(highest_degree + 1, '0');
  for (const std::string_view term : split(sum, '+')) {
    const auto power = term == "1"             ? 0
                       : term == "x"           ? 1
                       : term.starts_with('x') ? plain_digits(term.substr(1))
                                               : std::nullopt;
    if (!power || *power > highest_degree || std::exchange(digits[highest_degree - *power], '1') == '1') {
      throw UsageError(fmt::format("{}: {} must be a sum of different powers of x, up to x^64, such as x^3+x^2+1", what,
                                   in_quotes(text)));
    }
  }
  return digits.substr(digits.find('1'));
}

}  // namespace linklab
