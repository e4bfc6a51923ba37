#include "scope_layout.hpp"

#include <algorithm>
#include <initializer_list>

#include "failure.hpp"
#include "linklab/files/input_file.hpp"
#include "linklab/files/text_file.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/table_reader.hpp"

namespace linklab {
namespace {

using ScopeCells = std::vector<std::string>;
using ScopeWords = std::initializer_list<std::string_view>;

constexpr std::size_t max_scope_title_bytes = 1 << 18;
constexpr std::size_t max_scope_title_lines = 999;

ScopeCells scope_cells(std::string_view line, char separator) {
  ScopeCells cells;
  split_cells(separator == ' ' ? trimmed(line) : line, separator, cells);
  for (std::string& cell : cells) cell = lower_case(bare_cell(cell));
  return cells;
}

// NaN, formulas and stray quotes count, so that such a row is refused and not taken for a title.
std::optional<double> scope_number(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  std::erase(cell, '"');
  return plain_number(trimmed(std::string_view(cell).substr(cell.starts_with('=') ? 1 : 0)));
}

// Whether a label such as "Time (ms)" or "time_ms" has one of these words.
bool label_has(std::string label, ScopeWords words) {
  for (std::size_t at = 0; (at = label.find("\u00A0", at)) != std::string::npos;) label.replace(at, 2, "  ");
  std::ranges::replace_if(
      label, [](char letter) { return letter >= ' ' && letter <= '~' && (letter < 'a' || letter > 'z'); }, ' ');
  return std::ranges::any_of(split(label, ' '), [&](auto word) { return std::ranges::count(words, word) > 0; });
}

bool labels_time(const std::string& label) {
  return label_has(label, {"time", "t", "x", "s", "sec", "second", "seconds", "ms", "us", "ns"});
}

bool labels_volts(const std::string& label) {
  return label_has(label, {"v", "mv", "volt", "volts", "voltage", "ch", "channel", "ampl", "amplitude"});
}

double seconds_in_unit(const std::string& label) {
  if (label_has(label, {"ms", "msec", "millisecond", "milliseconds"})) return 1e-3;
  if (label_has(label, {"us", "usec", "\u00B5s", "\u03BCs", "\xB5s", "microsecond", "microseconds"})) return 1e-6;
  if (label_has(label, {"ns", "nsec", "nanosecond", "nanoseconds"})) return 1e-9;
  if (label_has(label, {"ps"})) return 1e-12;
  if (label_has(label, {"fs"})) return 1e-15;
  return label_has(label, {"min", "minutes"}) ? 60 : 1;
}

// The rows that name the columns and their units: of the last two titles, those that look the part.
std::vector<ScopeCells> label_rows(const std::vector<std::string>& titles, char separator) {
  std::vector<ScopeCells> rows;
  for (const std::string& title : titles) {
    ScopeCells cells = scope_cells(title, separator);
    const auto is_label = [](auto& cell) { return labels_time(cell) || labels_volts(cell); };
    const bool wide = std::ranges::count_if(cells, [](auto& cell) { return !cell.empty(); }) >= 2;
    if (wide && std::ranges::any_of(cells, is_label)) rows.push_back(std::move(cells));
  }
  return rows;
}

// The columns that hold numbers. There are none if the row is a title.
std::vector<std::size_t> number_columns(const ScopeCells& cells, const std::vector<ScopeCells>& labels) {
  std::vector<std::size_t> columns;
  const bool beside_settings =
      !cells.empty() && cells[0] == "record length";  // Tektronix fills three columns with settings
  for (std::size_t column = beside_settings ? 3 : 0; column < cells.size(); ++column) {
    if (scope_number(cells[column])) columns.push_back(column);
  }
  if (columns.size() < 2) return {};
  const auto timed = [&](std::size_t column) {
    return std::ranges::any_of(labels, [&](auto& row) { return column < row.size() && labels_time(row[column]); });
  };
  const bool no_words = std::ranges::all_of(cells, [](auto& cell) { return cell.empty() || scope_number(cell); });
  return no_words || beside_settings || std::ranges::any_of(columns, timed) ? columns : std::vector<std::size_t>();
}

// A row under the header with only one of its two numbers must not pass for a title.
bool is_spoilt_row(const ScopeCells& cells, const ScopeCells& header) {
  const auto time = std::ranges::find_if(header, labels_time), volts = std::ranges::find_if(header, labels_volts);
  if (cells.size() != header.size() || time == header.end() || volts == header.end() || time == volts) return false;
  return scope_number(cells.begin()[time - header.begin()]) || scope_number(cells.begin()[volts - header.begin()]);
}

// As in 0,001,2,5 under Time,CH1: more cells than names, and not a decimal point among them.
bool is_cut_at_decimals(std::string_view line, std::size_t last_number, const std::vector<ScopeCells>& labels) {
  const auto is_narrower = [&](const ScopeCells& row) { return row.size() <= last_number; };
  return !labels.empty() && line.find('.') == std::string_view::npos && std::ranges::all_of(labels, is_narrower);
}

// Rigol numbers the rows, and gives the start and the step under the header.
void apply_increment(const std::vector<ScopeCells>& labels, ScopeLayout& layout) {
  for (std::size_t column = 0; labels.size() == 2 && column < std::min(labels[0].size(), labels[1].size()); ++column) {
    const auto value = scope_number(labels[1][column]);
    if (value && labels[0][column] == "start") layout.time_origin = *value;
    if (value && labels[0][column] == "increment") layout.time_unit = *value;
  }
}

// Names the columns of the time and the volts, and notes their units.
void choose_columns(const std::string& path, const ChannelChoice& channel, std::vector<std::size_t> columns,
                    const std::vector<ScopeCells>& labels, ScopeLayout& layout) {
  const auto label = [&](std::size_t column) {
    std::string text;
    for (const ScopeCells& row : labels) text += column < row.size() ? row[column] + ' ' : "";
    return text;
  };
  const auto named = std::ranges::find_if(columns, labels_time, label);
  const std::size_t time = named == columns.end() ? columns.front() : *named;
  std::erase(columns, time);
  if (std::ranges::any_of(columns, labels_volts, label)) {
    std::erase_if(columns, [&](std::size_t column) { return !labels_volts(label(column)); });
  }
  const std::size_t volts = columns[pick_channel(path, channel, columns.size())];
  layout.header[time] = "time";
  layout.header[volts] = "volts";
  layout.time_unit = seconds_in_unit(label(time));
  layout.volt_unit = label_has(label(volts), {"mv", "millivolts"}) ? 1e-3 : 1;
  apply_increment(labels, layout);
}

}  // namespace

ScopeLayout find_scope_layout(const std::string& path, const ChannelChoice& channel) {
  if (!InputFile(path).size())
    throw UsageError(fmt::format("{} must be a regular file: a CSV is read twice.", describe_path(path)));
  LineReader lines(path, open_text_file(path));
  ScopeLayout layout;
  std::vector<std::string> titles;
  for (std::size_t bytes = 0;
       bytes <= max_scope_title_bytes && layout.title_lines < max_scope_title_lines && lines.next();) {
    const std::string& line = lines.text();
    const auto refuse = [&](std::string_view why) {
      throw UsageError(at_line(path, lines.number(), fmt::format(fmt::runtime(why), in_quotes(line))));
    };
    for (const char separator : std::string_view(";\t,| ")) {
      const ScopeCells cells = scope_cells(line, separator);
      const auto labels = label_rows(titles, separator);
      const auto columns = number_columns(cells, labels);
      if (columns.empty() && !labels.empty() && is_spoilt_row(cells, labels.back())) {
        refuse("the time and the voltage must both be numbers, not {}.");
      }
      if (columns.empty()) continue;
      if (separator == ',' && is_cut_at_decimals(line, columns.back(), labels)) {
        refuse(
            "{} has more cells than its header. If commas are its decimal marks, save it with semicolons between the "
            "cells.");
      }
      std::size_t width = cells.size();
      for (const ScopeCells& row : labels) width = separator == ' ' ? width : std::max(width, row.size());
      layout.separator = separator;
      layout.header.resize(width, "other");
      choose_columns(path, channel, columns, labels, layout);
      return layout;
    }
    if (line.find_first_not_of(" \t,;\"") != std::string::npos) titles.push_back(line);
    if (titles.size() > 2) titles.erase(titles.begin());
    bytes += line.size();
    ++layout.title_lines;
  }
  throw UsageError(fmt::format("{} has no row with a time and a voltage, such as 0.001,2.5, in its first {} lines.",
                               describe_path(path), layout.title_lines));
}

}  // namespace linklab
