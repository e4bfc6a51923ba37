#include "bits_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "linklab/core/bits.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"

namespace linklab {

unsigned BitsTable::Row::value(std::size_t column) const {
  return static_cast<unsigned>(plain_digits(digits.at(column), 2).value());
}

std::string BitsTable::read_digits(const TableReader& table, std::size_t column, unsigned most) const {
  std::string digits = lower_case(table.cell(column));
  std::erase_if(digits, [](char letter) { return letter == ' ' || letter == '_' || letter == '\''; });
  if (digits.starts_with("0b")) digits.erase(0, 2);
  const std::string& name = names_.at(column);
  if (digits.empty() || digits.find_first_not_of("01") != std::string::npos) {
    const bool became_number =
        digits.find_first_of(".,") != std::string::npos || digits.find("e+") != std::string::npos;
    table.refuse(fmt::format("{} must be 0s and 1s, not {}.{}", name, in_quotes(table.cell(column)),
                             became_number ? " If a spreadsheet made it a number, format the column as text." : ""));
  }
  if (digits.size() > most) table.refuse(fmt::format("{} has {} digits; the limit is {}.", name, digits.size(), most));
  return digits;
}

unsigned BitsTable::width(std::size_t column) const {
  return static_cast<unsigned>(rows_.at(0).digits.at(column).size());
}

bool BitsTable::has_leading_zero(Columns columns) const {
  return std::ranges::any_of(rows_, [&](const Row& row) {
    return std::ranges::any_of(columns, [&](std::size_t column) {
      return row.digits.at(column).size() > 1 && row.digits.at(column).starts_with('0');
    });
  });
}

std::map<std::size_t, std::size_t> BitsTable::lengths(Columns columns) const {
  std::map<std::size_t, std::size_t> counts;
  for (const Row& row : rows_) {
    for (const std::size_t column : columns) ++counts[row.digits.at(column).size()];
  }
  return counts;
}

void BitsTable::pad(Columns columns, std::size_t size) {
  for (Row& row : rows_) {
    for (const std::size_t column : columns)
      row.digits.at(column) = fmt::format("{:0>{}}", row.digits.at(column), size);
  }
}

// Some value of the bits is all 1s, so their length is never in doubt.
bool BitsTable::restore_zeros_of_bits() {
  const auto counts = lengths({bits_column});
  if (counts.size() <= 1 || has_leading_zero({bits_column})) return false;
  pad({bits_column}, counts.rbegin()->first);
  return true;
}

void BitsTable::check_has_rows() const {
  if (rows_.empty()) refuse("it has a header, but no rows.");
}

void BitsTable::check_length(Columns columns) const {
  const auto counts = lengths(columns);
  const std::size_t usual = std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })->first;
  std::vector<std::string> faults;
  for (const Row& row : rows_) {
    const auto odd = std::ranges::find_if(columns, [&](std::size_t at) { return row.digits.at(at).size() != usual; });
    if (odd == columns.end()) continue;
    faults.push_back(fmt::format("line {} has the {} {}", row.line, names_.at(*odd), row.digits.at(*odd)));
  }
  refuse_any(faults, fmt::format("The others have {} digits, and all must be equally long.", usual));
}

void BitsTable::check_each_value_of_bits_once() const {
  check_each_in_one_row({bits_column}, "the bits {} stand on lines {} and {}", "Give each value of the bits one row.");
  std::vector<bool> present(std::size_t{1} << width(bits_column));
  for (const Row& row : rows_) present[row.value(bits_column)] = true;
  std::vector<std::string> faults;
  for (std::size_t bits = 0; bits < present.size(); ++bits) {
    if (!present[bits]) faults.push_back(fmt::format("no row has the bits {:0{}b}", bits, width(bits_column)));
  }
  refuse_any(faults, fmt::format("It needs {} rows, one for each value of the bits.", present.size()));
}

void BitsTable::check_each_in_one_row(Columns columns, std::string_view fault, std::string_view advice) const {
  std::map<std::string, std::uint64_t> first_lines;
  std::vector<std::string> faults;
  for (const Row& row : rows_) {
    for (const std::size_t column : columns) {
      const auto& [digits, line] = *first_lines.try_emplace(row.digits.at(column), row.line).first;
      if (line != row.line) faults.push_back(fmt::format(fmt::runtime(fault), digits, line, row.line));
    }
  }
  faults.erase(std::unique(faults.begin(), faults.end()), faults.end());  // a row may repeat its own digits
  refuse_any(faults, advice);
}

void BitsTable::refuse_any(std::span<const std::string> faults, std::string_view advice) const {
  constexpr std::size_t max_listed = 8;
  if (faults.empty()) return;
  const auto listed = at_most(faults, max_listed);
  const std::size_t more = faults.size() - listed.size();
  refuse(fmt::format("{}{}. {}", fmt::join(listed, "; "), more > 0 ? fmt::format("; and {} more", more) : "", advice));
}

void BitsTable::refuse(std::string_view why) const { throw UsageError(fmt::format("{}: {}", printable(path_), why)); }

}  // namespace linklab
