#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "block_code.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/registry.hpp"
#include "linklab/core/table_reader.hpp"
#include "linklab/core/text.hpp"

namespace linklab {
namespace {

constexpr std::size_t bits_column = 0, word_column = 1, plus_column = 2;
constexpr std::array column_names = {"bits", "word", "word_plus"};
constexpr std::size_t max_listed_faults = 8;

// A user's table, from its text to a WordBook. Every refusal names the lines at fault.
class UserTable {
 public:
  explicit UserTable(const Args& args) : path_(args.text("table")) {
    TableReader table(path_, args.file("table"),
                      {{column_names[bits_column]}, {column_names[word_column]}, {column_names[plus_column], false}});
    while (table.next()) rows_.push_back(read_row(table));
    if (rows_.empty()) refuse("it has a header, but no rows.");

    const bool lost_zeros = restore_zeros_of_bits();
    if (args.given("chips")) {
      restore_zeros_of_words(args.whole("chips"));
    } else {
      check_words_kept_zeros(lost_zeros);
    }
    check_length({bits_column});
    check_length({word_column, plus_column});
  }

  [[nodiscard]] WordBook book() const {
    const auto size = [&](std::size_t column) { return static_cast<unsigned>(rows_[0].digits.at(column).size()); };
    check_each_in_one_row({bits_column}, "the bits {} stand on lines {} and {}",
                          "Give each value of the bits one row.");
    check_complete(size(bits_column));
    check_each_in_one_row({word_column, plus_column}, "the word {} stands on lines {} and {}",
                          "A decoder could not tell which bits were sent.");
    std::vector<WordBook::Row> rows;
    for (const Row& row : rows_)
      rows.push_back({row.value(bits_column), row.value(word_column), row.value(plus_column)});
    std::ranges::sort(rows, {}, &WordBook::Row::bits);
    return {size(bits_column), size(word_column), std::move(rows)};
  }

 private:
  using Columns = std::initializer_list<std::size_t>;

  struct Row {
    std::uint64_t line;
    std::array<std::string, 3> digits;

    [[nodiscard]] unsigned value(std::size_t column) const {
      return static_cast<unsigned>(std::stoul(digits.at(column), nullptr, 2));
    }
  };

  static std::string read_digits(const TableReader& table, std::size_t column) {
    std::string digits = lower_case(table.cell(column));
    std::erase_if(digits, [](char letter) { return letter == ' ' || letter == '_' || letter == '\''; });
    if (digits.starts_with("0b")) digits.erase(0, 2);
    const char* const name = column_names.at(column);
    if (digits.empty() || digits.find_first_not_of("01") != std::string::npos) {
      const bool became_number =
          digits.find_first_of(".,") != std::string::npos || digits.find("e+") != std::string::npos;
      table.refuse(fmt::format("{} must be 0s and 1s, not {}.{}", name, in_quotes(table.cell(column)),
                               became_number ? " If a spreadsheet made it a number, format the column as text." : ""));
    }
    const unsigned most = column == bits_column ? WordBook::max_bits : WordBook::max_chips;
    if (digits.size() > most)
      table.refuse(fmt::format("{} has {} digits; the limit is {}.", name, digits.size(), most));
    return digits;
  }

  static Row read_row(const TableReader& table) {
    return {table.line(),
            {read_digits(table, bits_column), read_digits(table, word_column),
             read_digits(table, table.cell(plus_column).empty() ? word_column : plus_column)}};
  }

  [[nodiscard]] bool has_leading_zero(Columns columns) const {
    return std::ranges::any_of(rows_, [&](const Row& row) {
      return std::ranges::any_of(columns, [&](std::size_t column) {
        return row.digits.at(column).size() > 1 && row.digits.at(column).starts_with('0');
      });
    });
  }

  // How many cells have each length.
  [[nodiscard]] std::map<std::size_t, std::size_t> lengths(Columns columns) const {
    std::map<std::size_t, std::size_t> counts;
    for (const Row& row : rows_) {
      for (const std::size_t column : columns) ++counts[row.digits.at(column).size()];
    }
    return counts;
  }

  void pad(Columns columns, std::size_t size) {
    for (Row& row : rows_) {
      for (const std::size_t column : columns)
        row.digits.at(column) = fmt::format("{:0>{}}", row.digits.at(column), size);
    }
  }

  // A spreadsheet saves 0011 as 11. Some value of the bits is all 1s, so their length is never in doubt.
  bool restore_zeros_of_bits() {
    const auto counts = lengths({bits_column});
    if (counts.size() == 1 || has_leading_zero({bits_column})) return false;
    pad({bits_column}, counts.rbegin()->first);
    return true;
  }

  void restore_zeros_of_words(std::size_t chips) {
    pad({word_column, plus_column}, chips);
    for (const Row& row : rows_) {
      if (std::max(row.digits[word_column].size(), row.digits[plus_column].size()) == chips) continue;
      refuse(fmt::format("line {} has a word that is longer than chips={}.", row.line, chips));
    }
  }

  // Every word may have begun with 0, so their length is never guessed.
  void check_words_kept_zeros(bool bits_lost_zeros) const {
    const auto counts = lengths({word_column, plus_column});
    if (has_leading_zero({word_column, plus_column}) || (counts.size() == 1 && !bits_lost_zeros)) return;
    if (!bits_lost_zeros && has_leading_zero({bits_column})) return;
    refuse(
        fmt::format("its leading zeros seem lost, as when a spreadsheet saves 0011 as 11. Format the columns as "
                    "text, or give the length of a word: add :chips={0} if it is {0}.",
                    counts.rbegin()->first));
  }

  void check_length(Columns columns) const {
    const auto counts = lengths(columns);
    const std::size_t usual =
        std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })->first;
    std::vector<std::string> faults;
    for (const Row& row : rows_) {
      const auto odd = std::ranges::find_if(columns, [&](std::size_t at) { return row.digits.at(at).size() != usual; });
      if (odd == columns.end()) continue;
      faults.push_back(fmt::format("line {} has the {} {}", row.line, column_names.at(*odd), row.digits.at(*odd)));
    }
    refuse_any(faults, fmt::format("The others have {} digits, and all must be equally long.", usual));
  }

  void check_each_in_one_row(Columns columns, std::string_view fault, std::string_view advice) const {
    std::map<std::string, std::uint64_t> first_lines;
    std::vector<std::string> faults;
    for (const Row& row : rows_) {
      for (const std::size_t column : columns) {
        const auto& [digits, line] = *first_lines.try_emplace(row.digits.at(column), row.line).first;
        const bool repeats_word = column == plus_column && digits == row.digits[word_column];
        if (line != row.line && !repeats_word)
          faults.push_back(fmt::format(fmt::runtime(fault), digits, line, row.line));
      }
    }
    refuse_any(faults, advice);
  }

  void check_complete(unsigned word_bits) const {
    std::vector<bool> present(std::size_t{1} << word_bits);
    for (const Row& row : rows_) present[row.value(bits_column)] = true;
    std::vector<std::string> faults;
    for (std::size_t bits = 0; bits < present.size(); ++bits) {
      if (!present[bits]) faults.push_back(fmt::format("no row has the bits {:0{}b}", bits, word_bits));
    }
    refuse_any(faults, fmt::format("It needs {} rows, one for each value of the bits.", present.size()));
  }

  void refuse_any(std::span<const std::string> faults, std::string_view advice) const {
    if (faults.empty()) return;
    const auto listed = at_most(faults, max_listed_faults);
    const std::size_t more = faults.size() - listed.size();
    refuse(
        fmt::format("{}{}. {}", fmt::join(listed, "; "), more > 0 ? fmt::format("; and {} more", more) : "", advice));
  }

  [[noreturn]] void refuse(std::string_view why) const {
    throw UsageError(fmt::format("{}: {}", printable(path_), why));
  }

  std::string path_;
  std::vector<Row> rows_;
};

}  // namespace

void add_mbnb(Registry& registry) {
  std::vector<Parameter> parameters = {
      file_parameter("table",
                     "A CSV file with the columns bits, word and, for a code with running disparity, word_plus, which "
                     "is sent while the disparity is positive. An empty word_plus means the same word."),
      whole_parameter("chips", "", 1, WordBook::max_chips,
                      "The length of a word, to restore leading zeros that a spreadsheet dropped.")};
  append(parameters, block_code_parameters());
  registry.add(LineCodeScheme{
      .name = "mbnb",
      .summary = "Your own block code, from a table: up to 12 bits become a word of up to 16 chips.",
      .parameters = parameters,
      .examples = {{"mbnb:table=2b4b.csv", "00 01 00 11", "++-+-+-+--+--++-"}},
      .example_files = {{"2b4b.csv", "bits,word,word_plus\n00,1101,0010\n01,0101,\n10,1010,\n11,0110,\n"}},
      .make = [](const Args& args) { return make_block_code(UserTable(args).book(), args); }});
}

}  // namespace linklab
