#include "linklab/text/numbers.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "linklab/core/errors.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

std::optional<std::uint64_t> read_whole(std::string_view text) {
  if (text.starts_with("0x")) return plain_digits(text.substr(2), 16);
  if (text.starts_with("0b")) return plain_digits(text.substr(2), 2);
  if (const auto decimal = plain_digits(text)) return decimal;
  const auto real = plain_number(text);
  const bool whole = real && *real >= 0 && *real < 0x1p64 && *real == std::floor(*real);
  return whole ? std::optional(static_cast<std::uint64_t>(*real)) : std::nullopt;
}

}  // namespace

std::uint64_t parse_whole(std::string_view what, std::string_view text, std::uint64_t min, std::uint64_t max) {
  if (may_group_thousands(trimmed(text), trimmed(text).find('.'))) {
    throw UsageError(
        fmt::format("{} is {}, which may group thousands. Write a whole number with no point.", what, in_quotes(text)));
  }
  const auto number = read_whole(lower_case(trimmed(text)));
  if (number && *number >= min && *number <= max) return *number;
  throw UsageError(fmt::format("{} must be a whole number from {} to {}, not {}", what, min, max, in_quotes(text)));
}

double parse_real(std::string_view what, std::string_view text, double min, double max) {
  const auto number = plain_number(trimmed(text));
  if (number && *number >= min && *number <= max) return *number + 0.0;  // the sum turns -0 into 0

  std::string cause = "is out of range";
  if (!number) {
    cause = text.find(',') == std::string_view::npos ? "is not a number" : "is not one number with a decimal point";
  } else if (!std::isfinite(*number)) {
    cause = "is not a finite number";
  } else if (*number < 0 && min >= 0) {
    cause = "is negative";
  }
  throw UsageError(fmt::format("{}: {} {}; give a number from {:g} to {:g}", what, in_quotes(text), cause, min, max));
}

bool parse_flag(std::string_view what, std::string_view text) {
  const std::string word = lower_case(trimmed(text));
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  throw UsageError(fmt::format("{} must be true or false, not {}", what, in_quotes(text)));
}

// std::from_chars reads no doubles on macOS before version 26.
std::optional<double> plain_number(std::string_view text) {
  // A paste from a PDF brings this minus sign.
  constexpr std::string_view typeset_minus = "\u2212";
  if (text.starts_with(typeset_minus)) return plain_number("-" + std::string(text.substr(typeset_minus.size())));
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double number = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = fast_float::from_chars(text.data(), end, number);
  return error != std::errc::invalid_argument && stop == end ? std::optional(number) : std::nullopt;
}

std::optional<std::uint64_t> plain_digits(std::string_view text, int base) {
  std::uint64_t number = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number, base);
  return error == std::errc{} && stop == end ? std::optional(number) : std::nullopt;
}

bool may_group_thousands(std::string_view number, std::size_t mark) {
  const std::size_t first = number.find_first_of("0123456789");
  return first < mark && mark - first <= 3 && number[first] != '0' && number.size() == mark + 4 &&
         number.find_first_not_of("0123456789", mark + 1) == std::string_view::npos;
}

std::string format_real(double value) { return fmt::format("{}", value); }

}  // namespace linklab
