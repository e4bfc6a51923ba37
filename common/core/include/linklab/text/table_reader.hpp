#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace linklab {

// A header matches a name whatever its letter case, spaces and punctuation: "Word Plus" is word_plus.
struct TableColumn {
  std::string name;
  bool required = true;
  std::vector<std::string> aliases = {};
};

// Reads a table as people, instruments and spreadsheets save one, a row at a time:
//
//   TableReader table(path, text, {{"i"}, {"q"}});
//   while (table.next()) points.push_back({table.number(0), table.number(1)});
//
// The header is the first line that has the required columns, between commas, semicolons, tabs, spaces or whatever a
// `sep=` line names. Empty rows, # comments, repeated headers and other columns are passed over.
// Every error is a UsageError that gives the table's name and the line.
class TableReader {
 public:
  // Gives the next piece of UTF-8, which must last until the next call, or nothing at the end.
  using Source = std::function<std::string_view()>;

  TableReader(std::string name, Source source, std::vector<TableColumn> columns);

  // A whole file in any encoding that TextDecoder knows. The bytes must outlive the reader.
  TableReader(const std::string& name, std::string_view bytes, std::vector<TableColumn> columns);

  bool next();

  // A column is its place among those that were asked for. A cell is trimmed, and empty where the table has none.
  [[nodiscard]] bool has(std::size_t column) const { return places_.at(column).has_value(); }
  [[nodiscard]] std::string_view cell(std::size_t column) const;
  [[nodiscard]] double number(std::size_t column);  // finite, with a decimal point or comma

  [[nodiscard]] std::vector<std::string_view> other_cells() const;  // those of the columns that were not asked for

  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::uint64_t line() const { return row_line_; }  // where the row begins, from 1
  [[noreturn]] void refuse(std::string_view why) const;

 private:
  bool read_line();
  void split_line(bool may_read_on);
  std::size_t read_quoted(std::size_t at, std::string& cell, bool may_read_on);
  void find_header();
  std::size_t match_columns();
  void check_header() const;

  std::string name_;
  Source source_;
  std::vector<TableColumn> columns_;
  std::vector<std::optional<std::size_t>> places_;
  std::vector<std::string> header_, cells_;
  std::string_view piece_;
  std::string text_;  // the line last read
  std::uint64_t lines_read_ = 0, row_line_ = 0;
  char separator_ = ',', decimal_mark_ = 0;
  bool after_return_ = false, ended_ = false;
};

}  // namespace linklab
