#include "config_text.hpp"

#include <fmt/format.h>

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
void review_numbers(const std::string& path, std::string_view text, std::span<const std::string> keys,
                    toml::table& table) {
  const auto lines = split(text, '\n');
  for (auto&& [key, node] : table) {
    const std::size_t line = node.source().begin.line;
    if (line == 0 || line > lines.size() || !is_among(key.str(), keys)) continue;
    const std::string_view written = value_in(lines[line - 1]);
    if (node.is_array() && looks_like_decimals(written)) {
      log_warning(fmt::format("{}, line {}: every comma in {} parts two values. For 1.5, write a decimal point.",
                              printable(path), line, in_quotes(written)));
    }
    if (node.is_floating_point() && may_group_thousands(written, written.find('.'))) {
      // As text, it is refused where a whole number is wanted.
      table.insert_or_assign(key.str(), std::string(written));
    }
  }
}

// Remarks and titles in an old code page say nothing that matters, but TOML takes only UTF-8.
void make_remarks_ascii(std::string& text) {
  if (text.find(R"(""")") != std::string::npos || text.find("'''") != std::string::npos) return;
  for (const std::string_view line : split(text, '\n')) {
    const bool has_value = line.find_first_of("=\"'") < line.find('#');
    const std::size_t remark = has_value ? line.find('#', line.find_last_of("=\"'")) : 0;
    const auto start = text.begin() + (line.data() - text.data());
    std::replace_if(
        start + std::ssize(line.substr(0, remark)), start + std::ssize(line),
        [](unsigned char letter) { return letter > 127; }, '?');
  }
}

// The first line that is not UTF-8, from 1, or 0 if there is none.
std::size_t first_foreign_line(std::string_view text) {
  for (std::size_t line = 1; !text.empty();) {
    const auto [code_point, size] = first_character(text);
    if (!code_point) return line;
    line += *code_point == '\n' ? 1 : 0;
    text.remove_prefix(size);
  }
  return 0;
}

// A line that TOML refused.
class BadLine {
 public:
  BadLine(std::string& text, std::size_t number) : text_(text) {
    for (; number > 1 && begin_ < text.size(); --number)
      begin_ = std::min(text.find('\n', begin_), text.size() - 1) + 1;
    line_ = std::string_view(text).substr(begin_, text.find('\n', begin_) - begin_);
    key_ = trimmed(line_.substr(0, line_.find('=')));
    value_ = value_in(line_);
  }

  // A line that begins with a key is a setting that has lost its =.
  [[nodiscard]] bool is_title(std::span<const std::string> keys) const {
    const auto is_empty = [](std::string_view above) { return trimmed(above.substr(0, above.find('#'))).empty(); };
    const std::string_view words = trimmed(line_);
    return !words.empty() && !words.starts_with('#') && words.find('=') == std::string_view::npos &&
           !is_among(words.substr(0, words.find_first_of(" \t:,;")), keys) &&
           std::ranges::all_of(split(std::string_view(text_).substr(0, begin_), '\n'), is_empty);
  }

  [[nodiscard]] bool is_plainly_decimal(std::span<const std::string> list_keys) const {
    return has_decimal_comma(value_) && !is_among(key_, list_keys) && !may_group_thousands(value_, value_.find(','));
  }

  void make_comment() { text_.insert(begin_, "#"); }
  void use_decimal_point() { text_[text_.find(',', text_.find('=', begin_))] = '.'; }

  [[nodiscard]] std::string advice() const {
    if (has_decimal_comma(value_)) {
      return fmt::format(
          "The comma in {} could be a decimal mark, group thousands or part a list. Write a decimal point, as in 0.5, "
          "and a list in brackets, as in [2, 5].",
          in_quotes(value_));
    }
    if (value_.starts_with("\u201C") || value_.starts_with("\u201E") || value_.starts_with("\u2018")) {
      return "A word processor has curled the quotes. Write straight ones, as in line-code = \"ami\".";
    }
    return "A config is TOML, with lines such as sigma = 0.5 and line-code = \"ami\", and # before a remark.";
  }

  [[nodiscard]] std::string_view line() const { return trimmed(line_); }

 private:
  std::string& text_;
  std::size_t begin_ = 0;
  std::string_view line_, key_, value_;
};

}  // namespace

toml::table parse_config_text(const std::string& path, std::string text, std::span<const std::string> keys,
                              std::span<const std::string> list_keys) {
  if (const auto dots = std::ranges::count(text, '.'); dots > max_dots) {
    throw UsageError(fmt::format("{} has {} dots; the limit is {}. Send a long message with --file.", printable(path),
                                 dots, max_dots));
  }
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  if (first_foreign_line(text) > 0) make_remarks_ascii(text);
  if (const std::size_t line = first_foreign_line(text); line > 0)
    throw UsageError(fmt::format("{}, line {}: this is not UTF-8. Save the file as UTF-8.", printable(path), line));
  for (std::size_t repaired = 0;; ++repaired) {
    try {
      toml::table table = toml::parse(text);
      review_numbers(path, text, keys, table);
      return table;
    } catch (const toml::parse_error& error) {
      const std::string place = fmt::format("{}, line {}", printable(path), error.source().begin.line);
      BadLine bad(text, error.source().begin.line);
      if (repaired < max_repaired_lines && bad.is_title(keys)) {
        log_warning(fmt::format("{}: {} is taken for a title. Put # before it.", place, in_quotes(bad.line())));
        bad.make_comment();
      } else if (repaired < max_repaired_lines && bad.is_plainly_decimal(list_keys)) {
        bad.use_decimal_point();
      } else {
        throw UsageError(fmt::format("{}: {}. {}", place, printable(error.description()), bad.advice()));
      }
    }
  }
}

}  // namespace linklab
