#include "solved_checks.hpp"

#include <bit>

namespace linklab {
namespace {

// Gauss's elimination on rows of packed bits, from the last column to the first.
class Elimination {
 public:
  explicit Elimination(const CheckMatrix& matrix)
      : columns_(matrix.columns), rows_(matrix.rows(), Row(divide_up(columns_, 64))) {
    for (std::size_t index = 0; index < rows_.size(); ++index) {
      for (const std::size_t place : matrix.row(index)) rows_[index][place / 64] |= std::uint64_t{1} << place % 64;
    }
  }

  // Afterwards row i, and no other, has a 1 at pivots()[i]. Returns false if that takes too long.
  bool run() {
    for (std::size_t column = columns_; column-- > 0 && pivots_.size() < rows_.size();) {
      const auto rest = std::span(rows_).subspan(pivots_.size());
      const auto found = std::ranges::find_if(rest, [&](const Row& row) { return has(row, column); });
      if (found == rest.end()) continue;
      rest[0].swap(*found);
      if (!clear(column, rest[0], {found + 1, rest.end()})) return false;
      pivots_.push_back(column);
    }
    for (std::size_t index = pivots_.size(); index-- > 0;) {
      if (!clear(pivots_[index], rows_[index], std::span(rows_).first(index))) return false;
    }
    return true;
  }

  [[nodiscard]] std::span<const std::size_t> pivots() const { return pivots_; }  // the last column first
  [[nodiscard]] std::span<const std::uint64_t> row(std::size_t index) const { return rows_[index]; }

 private:
  using Row = std::vector<std::uint64_t>;

  static constexpr std::uint64_t most_work = std::uint64_t{1} << 33;  // words added

  static bool has(const Row& row, std::size_t column) { return (row[column / 64] >> column % 64 & 1) != 0; }

  // The pivot's row has only zeros after its column.
  bool clear(std::size_t column, const Row& pivot, std::span<Row> others) {
    const auto part = std::span(pivot).first(column / 64 + 1);
    for (Row& other : others) {
      if (!has(other, column)) continue;
      std::transform(part.begin(), part.end(), other.begin(), other.begin(), std::bit_xor());
      work_ += part.size();
    }
    return work_ < most_work;
  }

  std::size_t columns_;
  std::vector<Row> rows_;
  std::vector<std::size_t> pivots_;
  std::uint64_t work_ = 0;
};

}  // namespace

std::optional<SolvedChecks> SolvedChecks::of(const CheckMatrix& matrix) {
  Elimination elimination(matrix);
  if (!elimination.run()) return std::nullopt;
  SolvedChecks solved;
  const auto pivots = elimination.pivots();
  std::vector<std::size_t> data_index(matrix.columns);
  for (std::size_t column = 0, left = pivots.size(); column < matrix.columns; ++column) {
    const bool is_check = left > 0 && pivots[left - 1] == column;
    left -= is_check ? 1 : 0;
    data_index[column] = solved.data_places_.size();
    (is_check ? solved.check_places_ : solved.data_places_).push_back(static_cast<CheckMatrix::Place>(column));
  }
  const std::size_t k = solved.data_places_.size();
  solved.changes_.resize(divide_up(pivots.size(), 64) * k);
  for (std::size_t check = 0; check < pivots.size(); ++check) {
    const auto row = elimination.row(pivots.size() - 1 - check);
    for (std::size_t word = 0; word < row.size(); ++word) {
      for (std::uint64_t rest = row[word]; rest != 0; rest &= rest - 1) {
        const std::size_t column = 64 * word + static_cast<std::size_t>(std::countr_zero(rest));
        if (column != solved.check_places_[check])
          solved.changes_[check / 64 * k + data_index[column]] |= std::uint64_t{1} << (63 - check % 64);
      }
    }
  }
  return solved;
}

void SolvedChecks::write_checks(std::span<const Bit> data, std::span<Bit> checks) const {
  for (std::size_t first = 0; first < checks.size(); first += 64) {
    const auto part = at_most(checks.subspan(first), 64);
    write_word(sum_of_chosen(&changes_[first / 64 * data_places_.size()], data) >> (64 - part.size()), part);
  }
}

}  // namespace linklab
