#pragma once

#include "check_matrix.hpp"

namespace linklab {

// A check matrix, solved for as many of its last columns as it has independent rows. The other columns hold the data.
class SolvedChecks {
 public:
  // The work of solving grows with the rows squared, times the columns. Returns nothing if it would take many seconds.
  static std::optional<SolvedChecks> of(const CheckMatrix& matrix);

  // Both are in order.
  [[nodiscard]] std::span<const CheckMatrix::Place> data_places() const { return data_places_; }
  [[nodiscard]] std::span<const CheckMatrix::Place> check_places() const { return check_places_; }

  // Data that is too short ends in zeros.
  void write_checks(std::span<const Bit> data, std::span<Bit> checks) const;

 private:
  std::vector<CheckMatrix::Place> data_places_, check_places_;
  std::vector<std::uint64_t> changes_;  // for each 64 checks, the first highest: those that each data bit flips
};

// The xor of the words at which the bits are 1.
std::uint64_t sum_of_chosen(const std::uint64_t* words, std::span<const Bit> bits);

}  // namespace linklab
