#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "linklab/core/parameters.hpp"

namespace linklab {

// A sparse check matrix H, as the places of the 1s in each row. In a codeword, the bits at those places add up to 0.
struct CheckMatrix {
  using Place = std::uint16_t;

  static constexpr std::size_t most_columns = 32768;
  static constexpr std::uint64_t most_cells = std::uint64_t{1} << 28;  // rows times columns

  std::size_t columns = 0;
  std::vector<Place> places;            // row by row
  std::vector<std::size_t> ends = {0};  // of the rows among them

  [[nodiscard]] std::size_t rows() const { return ends.size() - 1; }
  [[nodiscard]] std::span<const Place> row(std::size_t index) const {
    return std::span(places).subspan(ends[index], ends[index + 1] - ends[index]);
  }
  void end_row() { ends.push_back(places.size()); }

  [[nodiscard]] CheckMatrix transposed() const;
};

// One of the twelve of IEEE 802.11n: n is 648, 1296 or 1944, and the rate 1/2, 2/3, 3/4 or 5/6.
CheckMatrix wifi_matrix(std::size_t n, std::string_view rate);

// From the file that a scheme's `alist` names, in David MacKay's format. Throws UsageError.
CheckMatrix read_alist(const Args& args);

}  // namespace linklab
