#include "linklab/coding/linear_code.hpp"

#include <numeric>

namespace linklab {
namespace {

// The columns in which a data bit stands as it is, first, in the order of the data. The last place where it does wins
// only if the whole data stands at the end, as in G = [P I].
std::vector<std::size_t> pivot_order(const BitMatrix& generator) {
  const std::size_t k = generator.size(), n = generator[0].size();
  std::vector<std::size_t> ones(n), order;
  for (const Bits& row : generator) std::ranges::transform(row, ones, ones.begin(), std::plus<>());
  const auto has_identity_at = [&](std::size_t first) {
    for (std::size_t row = 0; row < k; ++row) {
      if (first + row >= n || ones[first + row] != 1 || generator[row][first + row] == 0) return false;
    }
    return true;
  };
  const std::size_t first = n >= k && !has_identity_at(0) && has_identity_at(n - k) ? n - k : 0;
  for (const Bits& row : generator) {
    std::size_t column = first;
    while (column < n && (ones[column] != 1 || row[column] == 0)) ++column;
    if (column < n) order.push_back(column);
  }
  const auto all = grow(order, n);
  std::iota(all.begin(), all.end(), 0);
  return order;
}

}  // namespace

void add_modulo_2(Bits& sum, std::span<const Bit> term) {
  std::transform(term.begin(), term.end(), sum.begin(), sum.begin(), std::bit_xor<Bit>());
}

// Gauss and Jordan's elimination. Each row carries along which of the given rows it is the sum of.
std::optional<SolvedGenerator> SolvedGenerator::of(BitMatrix generator) {
  const std::size_t k = generator.size(), n = generator[0].size();
  const std::vector<std::size_t> order = pivot_order(generator);
  for (std::size_t row = 0; row < k; ++row) grow(generator[row], k)[row] = 1;
  SolvedGenerator solved;
  for (const std::size_t column : order) {
    const auto next = generator.begin() + std::ssize(solved.data_positions);
    const auto pivot = std::find_if(next, generator.end(), [&](const Bits& row) { return row[column] != 0; });
    if (pivot == generator.end()) continue;
    std::iter_swap(next, pivot);
    for (Bits& row : generator) {
      if (&row != &*next && row[column] != 0) add_modulo_2(row, *next);
    }
    solved.data_positions.push_back(column);
  }
  if (solved.data_positions.size() < k) return std::nullopt;

  for (const Bits& row : generator) solved.readers.emplace_back(row.end() - static_cast<std::ptrdiff_t>(k), row.end());
  for (std::size_t column = 0; column < n; ++column) {
    if (std::ranges::count(solved.data_positions, column) > 0) continue;
    Bits& equation = solved.check.emplace_back(n);
    equation[column] = 1;
    for (std::size_t row = 0; row < k; ++row) equation[solved.data_positions[row]] = generator[row][column];
  }
  return solved;
}

std::vector<std::uint64_t> columns_of(const BitMatrix& check, std::size_t n) {
  std::vector<std::uint64_t> columns(n);
  for (const Bits& row : check) {
    for (std::size_t at = 0; at < n; ++at) columns[at] = columns[at] << 1 | row[at];
  }
  return columns;
}

// Breadth first: a syndrome's weight is its distance from 0, where each step is one flip.
SyndromeTable::SyndromeTable(std::vector<std::uint64_t> columns, unsigned check_bits)
    : columns_(std::move(columns)), weights_(std::size_t{1} << check_bits, unreached) {
  std::vector<std::uint32_t> queue = {0};
  weights_[0] = 0;
  for (std::size_t next = 0; next < queue.size() && queue.size() < weights_.size(); ++next) {
    for (const std::uint64_t column : columns_) {
      const auto syndrome = static_cast<std::uint32_t>(queue[next] ^ column);
      if (weights_[syndrome] != unreached) continue;
      weights_[syndrome] = weights_[queue[next]] + 1;
      queue.push_back(syndrome);
    }
  }
}

std::vector<std::size_t> SyndromeTable::leader(std::uint64_t syndrome) const {
  std::vector<std::size_t> places;
  for (std::size_t at = 0; syndrome != 0 && at < columns_.size(); ++at) {
    if (weights_[syndrome ^ columns_[at]] >= weights_[syndrome]) continue;
    places.push_back(at);
    syndrome ^= columns_[at];
  }
  return places;
}

// A flip leads nearer to 0 exactly if some lightest error has it.
bool SyndromeTable::is_tied(std::uint64_t syndrome) const {
  const auto leads_nearer = [&](std::uint64_t column) { return weights_[syndrome ^ column] < weights_[syndrome]; };
  return std::ranges::count_if(columns_, leads_nearer) > weights_[syndrome];
}

}  // namespace linklab
