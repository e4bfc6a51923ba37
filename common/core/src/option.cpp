#include "linklab/core/option.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <limits>

#include "linklab/core/errors.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

std::vector<std::uint64_t> parse_positions(const std::string& flag, std::string_view text) {
  constexpr std::uint64_t last_position = std::uint64_t{1} << 28;
  if (trimmed(text).empty()) return {};
  const auto items = split(text, ',');
  if (items.size() > OptionSpec::max_positions)
    throw UsageError(
        fmt::format("{} lists {} positions; the limit is {}", flag, items.size(), OptionSpec::max_positions));
  std::vector<std::uint64_t> positions;
  positions.reserve(items.size());
  for (const std::string_view item : items)
    positions.push_back(parse_whole("each position in " + flag, item, 0, last_position));
  return positions;
}

OptionValue parse_value(const OptionSpec& option, std::string_view text) {
  const std::string flag = "--" + option.name;
  switch (option.type) {
    case OptionSpec::flag:
      return parse_flag(flag, text);
    case OptionSpec::whole:
      return parse_whole(
          flag, text, static_cast<std::uint64_t>(option.min),
          option.max < 0x1p64 ? static_cast<std::uint64_t>(option.max) : std::numeric_limits<std::uint64_t>::max());
    case OptionSpec::real:
      return parse_real(flag, text, option.min, option.max);
    case OptionSpec::choice:
      if (std::ranges::count(option.choices, lower_case(trimmed(text))) > 0) return lower_case(trimmed(text));
      throw UsageError(fmt::format("{} must be {}, not {}", flag, fmt::join(option.choices, " or "), in_quotes(text)));
    case OptionSpec::scheme:
    case OptionSpec::text:
      if (text.size() > OptionSpec::max_spec_bytes)
        throw UsageError(
            fmt::format("{} has {} bytes; the limit is {}", flag, text.size(), OptionSpec::max_spec_bytes));
      if (option.type == OptionSpec::scheme) return std::string(trimmed(text));
      return trimmed(text).empty() || lower_case(trimmed(text)) == "none" ? "" : option.respell(trimmed(text));
    case OptionSpec::positions:
      break;
  }
  return parse_positions(flag, text);
}

bool is_in_range(const OptionSpec& option, const OptionValue& value) {
  const auto within = [&](double number) { return option.min <= number && number <= option.max; };
  if (const auto* real = std::get_if<double>(&value)) return within(*real);
  if (const auto* whole = std::get_if<std::uint64_t>(&value)) return within(static_cast<double>(*whole));
  const auto* word = std::get_if<std::string>(&value);
  if (word == nullptr) return true;
  if (option.type == OptionSpec::text) return word->empty();  // any other is parsed
  return option.type == OptionSpec::choice ? std::ranges::count(option.choices, *word) > 0
                                           : word->size() <= OptionSpec::max_spec_bytes;
}

}  // namespace

OptionValue OptionSpec::parse(std::string_view words) const {
  return for_option(name, [&] { return parse_value(*this, words); });
}

void OptionSpec::check(const OptionValue& value) const {
  if (std::holds_alternative<std::monostate>(value)) return;
  if (value.index() != zero().index())
    throw OptionError(name, fmt::format("--{} takes a value of the type {}", name, type_name()));
  if (!is_in_range(*this, value)) static_cast<void>(parse(value_text(value)));  // for the words that the flag would get
}

OptionValue OptionSpec::zero() const {
  if (type == flag) return false;
  if (type == whole) return std::uint64_t{0};
  if (type == real) return 0.0;
  if (type == positions) return std::vector<std::uint64_t>();
  return choices.empty() ? std::string() : choices.front();
}

std::string OptionSpec::default_text() const {
  return type != choice && default_value == zero() ? "" : value_text(default_value);
}

std::string OptionSpec::column() const {
  std::string words = group == noise && unit == "dB" ? name + "-db" : name;
  std::ranges::replace(words, '-', '_');
  return words;
}

std::string_view OptionSpec::type_name() const {
  constexpr std::array names{"flag", "whole", "real", "choice", "scheme", "positions", "text"};
  return names.at(type);
}

std::string_view OptionSpec::group_name() const {
  constexpr std::array names{"link", "noise", "cable", "damage", "seed", "experiment", "arq"};
  return names.at(group);
}

void refuse_unknown_option(std::string_view name, std::span<const std::string> known) {
  throw UsageError(fmt::format("unknown option {}. {}", in_quotes(name), suggest(name, known)));
}

std::string value_text(const OptionValue& value) {
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? "true" : "false";
  if (const auto* whole = std::get_if<std::uint64_t>(&value)) return std::to_string(*whole);
  if (const auto* real = std::get_if<double>(&value)) return format_real(*real);
  if (const auto* list = std::get_if<std::vector<std::uint64_t>>(&value)) return fmt::to_string(fmt::join(*list, ","));
  const auto* word = std::get_if<std::string>(&value);
  return word != nullptr ? *word : "";
}

}  // namespace linklab
