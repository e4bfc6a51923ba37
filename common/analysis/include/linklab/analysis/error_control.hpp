#pragma once

#include <optional>
#include <string>
#include <vector>

#include "linklab/link/link.hpp"

// What a link's detector and correctors do to a block of data, derived from their encoders. docs/analysis.md defines
// each figure.
namespace linklab {

struct EdcAnalysis {
  static constexpr std::size_t max_data_bits = 32768, max_corrected_bits = 4096;
  static constexpr std::size_t listed_columns = 128, listed_check_bits = 10;

  std::size_t n = 0, k = 0;
  bool is_linear = true;                               // or a linear code with some of its bits inverted
  std::size_t least_distance = 1, most_distance = 0;   // equal, unless the search ran out
  std::vector<std::size_t> lightest_error;             // it has `most_distance` flips, and slips through
  Bits message;                                        // on this message; on any, if the code is linear
  std::vector<std::string> weights;                    // in decimal, from weight 0; empty if they cannot be counted
  std::optional<std::size_t> burst, burst_high_first;  // the second is for a reflected CRC in the other bit order
  std::vector<Bits> generator, check;                  // empty for a long code

  struct Coset {
    Bits syndrome, leader;
    bool is_tied = false;
  };
  std::vector<Coset> syndromes;

  struct Chance {
    double low = 0, high = 0;  // equal, where it is exact
    double estimate = 0;
    bool passes_more = false;  // the receiver also accepts some words that are no codewords
  };
  std::optional<Chance> undetected;

  [[nodiscard]] std::optional<std::size_t> distance() const {
    return least_distance == most_distance ? std::optional(least_distance) : std::nullopt;
  }
};

// One codeword of a lone block code, if it has up to 2,000 bits, and 16 bits for anything else.
std::size_t usual_data_bits(const Link& link);

// Throws UsageError.
EdcAnalysis analyze_edc(const Link& link, std::size_t data_bits, std::optional<double> flip_rate = {});

}  // namespace linklab
