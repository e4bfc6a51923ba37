#include "config_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "linklab/core/errors.hpp"
#include "linklab/process/log.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

constexpr std::size_t max_repaired_lines = 100;  // each costs another parse
// toml++ recurses once for each dot of a key, with no limit of its own. This many fit on the stack.
constexpr std::ptrdiff_t max_dots = 20'000;

bool is_among(std::string_view key, std::span<const std::string> keys) {
  return std::ranges::find(keys, name_key(key), name_key) != keys.end();
}

bool is_all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

// Such as -2,5 or 1,5e-3.
bool has_decimal_comma(std::string_view value) {
  if (value.starts_with('-') || value.starts_with('+')) value.remove_prefix(1);
  const auto parts = split(value.substr(0, value.find_first_of("eE")), ',');
  return parts.size() == 2 && is_all_digits(parts[0]) && is_all_digits(parts[1]);
}

// What follows the first = of a line, up to any remark.
std::string_view value_in(std::string_view line) {
  const std::size_t equals = line.find('=');
  if (equals == std::string_view::npos) return {};
  return trimmed(line.substr(equals + 1, line.find('#', equals) - equals - 1));
}

// Such as [1,5, 2,5], where only some commas have a space after them.
bool looks_like_decimals(std::string_view list) {
  if (list.size() < 2 || list.find(", ") == std::string_view::npos) return false;
  return std::ranges::any_of(split(list.substr(1, list.size() - 2), ' '), [](std::string_view item) {
    return has_decimal_comma(item.substr(0, item.find_last_not_of(',') + 1));
  });
}

// TOML reads 100.000 as a hundred and [1,5, 2,5] as four numbers, which their writer may not have meant.
void review_numbers(const std::string& path, std::span<const std::string> lines, std::span<const std::string> keys,
                    toml::table& table) {
  for (auto&& [key, node] : table) {
    const std::size_t line = node.source().begin.line;
    if (line == 0 || line > lines.size() || !is_among(key.str(), keys)) continue;
    const std::string_view written = value_in(lines[line - 1]);
    if (node.is_array() && looks_like_decimals(written)) {
      log_warning(at_line(
          path, line, "every comma in " + in_quotes(written) + " parts two values. For 1.5, write a decimal point."));
    }
    if (node.is_floating_point() && may_group_thousands(written, written.find('.'))) {
      // As text, it is refused where a whole number is wanted.
      table.insert_or_assign(key.str(), std::string(written));
    }
  }
}

// Remarks and titles in an old code page say nothing that matters, but TOML takes only UTF-8.
std::vector<std::string> utf8_lines(const std::string& path, std::string_view text) {
  const bool has_long_strings = text.find(R"(""")") != std::string::npos || text.find("'''") != std::string::npos;
  const bool blank_out = !has_long_strings && !is_utf8(text);
  std::vector<std::string> lines;
  for (const std::string_view written : split(text, text.find('\n') == std::string::npos ? '\r' : '\n')) {
    std::string& line = lines.emplace_back(written);
    const bool has_value = line.find_first_of("=\"'") < line.find('#');
    const std::size_t remark = has_value ? line.find('#', line.find_last_of("=\"'")) : 0;
    for (std::size_t at = remark; blank_out && at < line.size(); ++at) {
      if (static_cast<unsigned char>(line[at]) > 127) line[at] = '?';
    }
    if (!is_utf8(line)) throw UsageError(at_line(path, lines.size(), "this is not UTF-8. Save the file as UTF-8."));
  }
  return lines;
}

// A line that begins with a key is a setting that has lost its =.
bool is_title(std::string_view line, std::span<const std::string> above, std::span<const std::string> keys) {
  const auto is_empty = [](std::string_view text) { return trimmed(text.substr(0, text.find('#'))).empty(); };
  line = trimmed(line);
  return !is_empty(line) && line.find('=') == std::string_view::npos &&
         !is_among(line.substr(0, line.find_first_of(" \t:,;")), keys) && std::ranges::all_of(above, is_empty);
}

bool is_plainly_decimal(std::string_view line, std::span<const std::string> list_keys) {
  const std::string_view key = line.substr(0, line.find('=')), value = value_in(line);
  return has_decimal_comma(value) && !is_among(key, list_keys) && !may_group_thousands(value, value.find(','));
}

std::string advice_on(std::string_view value) {
  if (has_decimal_comma(value)) {
    return fmt::format(
        "The comma in {} could be a decimal mark, group thousands or part a list. Write a decimal point, as in 0.5, "
        "and a list in brackets, as in [2, 5].",
        in_quotes(value));
  }
  if (value.starts_with("\u201C") || value.starts_with("\u201E") || value.starts_with("\u2018")) {
    return "A word processor has curled the quotes. Write straight ones, as in line-code = \"ami\".";
  }
  return "A config is TOML, with lines such as sigma = 0.5 and line-code = \"ami\", and # before a remark.";
}

}  // namespace

toml::table parse_config_text(const std::string& path, std::string_view text, std::span<const std::string> keys,
                              std::span<const std::string> list_keys) {
  if (const auto dots = std::ranges::count(text, '.'); dots > max_dots) {
    throw UsageError(fmt::format("{} has {} dots; the limit is {}. Send a long message with --file.", printable(path),
                                 dots, max_dots));
  }
  std::vector<std::string> lines = utf8_lines(path, text);
  for (std::size_t repaired = 0;; ++repaired) {
    try {
      toml::table table = toml::parse(fmt::to_string(fmt::join(lines, "\n")));
      review_numbers(path, lines, keys, table);
      return table;
    } catch (const toml::parse_error& error) {
      const std::size_t number = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
      std::string& line = lines[number - 1];
      if (repaired < max_repaired_lines && is_title(line, std::span(lines).first(number - 1), keys)) {
        log_warning(at_line(path, number, in_quotes(trimmed(line)) + " is taken for a title. Put # before it."));
        line.insert(0, "#");
      } else if (repaired < max_repaired_lines && is_plainly_decimal(line, list_keys)) {
        line[line.find(',', line.find('='))] = '.';
      } else {
        throw UsageError(at_line(path, number, printable(error.description()) + ". " + advice_on(value_in(line))));
      }
    }
  }
}

}  // namespace linklab
