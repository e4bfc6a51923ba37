#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "linklab/text/table_reader.hpp"

namespace linklab {

// The columns of 0s and 1s in a user's table. The first is `bits`, and each of its values needs one row.
// Every refusal is a UsageError that names the lines at fault.
class BitsTable {
 public:
  static constexpr std::size_t bits_column = 0;
  using Columns = std::initializer_list<std::size_t>;

  struct Row {
    std::uint64_t line;
    std::vector<std::string> digits;  // for each column

    [[nodiscard]] unsigned value(std::size_t column) const;
  };

  BitsTable(std::string path, std::vector<std::string> names) : path_(std::move(path)), names_(std::move(names)) {}

  // One cell of the reader's row, without its spaces or its 0b.
  [[nodiscard]] std::string read_digits(const TableReader& table, std::size_t column, unsigned most) const;
  void add(Row row) { rows_.push_back(std::move(row)); }

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] unsigned width(std::size_t column) const;
  [[nodiscard]] bool has_leading_zero(Columns columns) const;
  [[nodiscard]] std::map<std::size_t, std::size_t> lengths(Columns columns) const;  // how many cells have each
  void pad(Columns columns, std::size_t size);

  // A spreadsheet saves 0011 as 11. Returns whether this one did.
  bool restore_zeros_of_bits();

  void check_has_rows() const;
  void check_length(Columns columns) const;
  void check_each_value_of_bits_once() const;

  // `fault` has a place for the digits, and for each of the two lines.
  void check_each_in_one_row(Columns columns, std::string_view fault, std::string_view advice) const;

  void refuse_any(std::span<const std::string> faults, std::string_view advice) const;
  [[noreturn]] void refuse(std::string_view why) const;

 private:
  std::string path_;
  std::vector<std::string> names_;
  std::vector<Row> rows_;
};

}  // namespace linklab
