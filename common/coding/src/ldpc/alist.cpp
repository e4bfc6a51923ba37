#include <fmt/format.h>

#include <cmath>

#include "check_matrix.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/table_reader.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

// The file gives the columns and the rows, the most 1s in a column and in a row, the 1s in each column and each row,
// and then, counted from 1, the places of each column's 1s and of each row's. Zeros may fill a list.
// The counts say where each list ends, so the lines may be broken anywhere.
class AlistReader {
 public:
  explicit AlistReader(const Args& args) : args_(args), path_(args.text("alist")) {
    LineReader lines(path_, as_utf8(printable(path_), args.file("alist")));
    while (lines.next()) add_numbers(lines.text(), lines.number());
  }

  CheckMatrix read() {
    if (numbers_.empty())
      refuse_file(
          "has no numbers. An alist file is plain text, not packed, and begins with its numbers of columns and rows");
    const std::size_t columns = next("the number of columns", 1, CheckMatrix::most_columns),
                      rows = next("the number of rows", 1, CheckMatrix::most_columns);
    if (columns * rows > CheckMatrix::most_cells)
      refuse(fmt::format("the columns times the rows may be at most {}", CheckMatrix::most_cells));
    const std::size_t longest_column = next("the most 1s in a column", 1, rows),
                      longest_row = next("the most 1s in a row", 1, columns);
    const auto column_weights = weights("a column's count of 1s", columns, longest_column),
               row_weights = weights("a row's count of 1s", rows, longest_row);

    CheckMatrix matrix = lists("column", "row", column_weights, rows).transposed();
    for (std::size_t row = 0; row < rows; ++row) {
      if (matrix.row(row).size() == row_weights[row]) continue;
      refuse_file(fmt::format("says that row {} has {} 1s, but its columns put {} there{}", row + 1, row_weights[row],
                              matrix.row(row).size(), counting_hint()));
    }
    // The rows' lists only say the same again, and some programs leave them out.
    if (skip_zeros()) check_rows(matrix, lists("row", "column", row_weights, columns));
    if (skip_zeros()) {
      ++taken_;
      refuse("the last row's list has ended, but more numbers follow");
    }
    return matrix;
  }

 private:
  struct Number {
    std::uint64_t value, line;
  };

  void add_numbers(std::string_view text, std::uint64_t line) {
    constexpr std::string_view between = " \t,;\"\x1A\xC2\xA0";
    text = text.substr(0, std::min({text.find_first_of("#%"), text.find("//")}));
    const bool may_be_title = numbers_.empty();
    for (std::size_t at = 0; (at = text.find_first_not_of(between, at)) != std::string_view::npos;) {
      const std::string_view word = text.substr(at, text.find_first_of(between, at) - at);
      at += word.size();
      const auto number = plain_number(word);
      if (!number && may_be_title) return numbers_.clear();
      if (!number || !(*number >= 0 && *number < 1e15) || *number != std::floor(*number)) {
        args_.refuse(at_line(
            path_, line, fmt::format("{} is not a whole number from 0 up. A remark begins with #", in_quotes(word))));
      }
      numbers_.push_back({static_cast<std::uint64_t>(*number), line});
    }
  }

  std::size_t next(std::string_view what, std::size_t least, std::size_t most) {
    if (taken_ == numbers_.size()) refuse_file(fmt::format("ends before {}. It may have been cut short", what));
    const std::uint64_t value = numbers_[taken_++].value;
    if (value < least || value > most) {
      refuse(fmt::format("{} must be from {} to {}, not {}{}", what, least, most, value,
                         taken_ <= 4 ? ". The file must be an alist, not the matrix written out" : ""));
    }
    return static_cast<std::size_t>(value);
  }

  std::vector<std::size_t> weights(std::string_view what, std::size_t count, std::size_t most) {
    std::vector<std::size_t> all;
    while (all.size() < count) all.push_back(next(what, 0, most));
    return all;
  }

  // Returns whether any number is left.
  bool skip_zeros() {
    while (taken_ < numbers_.size() && numbers_[taken_].value == 0) ++taken_;
    return taken_ < numbers_.size();
  }

  // Each list becomes a row of the result, in order.
  CheckMatrix lists(std::string_view owner, std::string_view entry, std::span<const std::size_t> sizes,
                    std::size_t range) {
    CheckMatrix result{.columns = range};
    for (const std::size_t size : sizes) {
      const std::string what = fmt::format("a {} in the list of {} {}", entry, owner, result.rows() + 1);
      for (std::size_t i = 0; i < size; ++i) {
        skip_zeros();
        result.places.push_back(static_cast<CheckMatrix::Place>(next(what, 1, range) - 1));
      }
      const auto list = std::span(result.places).last(size);
      std::ranges::sort(list);
      if (const auto twice = std::ranges::adjacent_find(list); twice != list.end()) {
        refuse(fmt::format("{} {} lists {} {} twice{}", owner, result.rows() + 1, entry, *twice + 1, counting_hint()));
      }
      result.end_row();
    }
    return result;
  }

  void check_rows(const CheckMatrix& by_columns, const CheckMatrix& by_rows) const {
    for (std::size_t row = 0; row < by_rows.rows(); ++row) {
      if (!std::ranges::equal(by_columns.row(row), by_rows.row(row)))
        refuse_file(fmt::format("lists other columns for row {} than those that list it", row + 1));
    }
  }

  [[nodiscard]] static std::string_view counting_hint() {
    return ". An alist gives its columns first, counts from 1, and has 0 only to fill a list";
  }

  [[noreturn]] void refuse(std::string_view why) const { args_.refuse(at_line(path_, numbers_[taken_ - 1].line, why)); }
  [[noreturn]] void refuse_file(std::string_view why) const {
    args_.refuse(fmt::format("{} {}", in_quotes(path_), why));
  }

  const Args& args_;
  const std::string& path_;
  std::vector<Number> numbers_;
  std::size_t taken_ = 0;
};

}  // namespace

CheckMatrix read_alist(const Args& args) { return AlistReader(args).read(); }

}  // namespace linklab
