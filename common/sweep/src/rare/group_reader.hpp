#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "linklab/core/modulation.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// How the rare engine divides a burst. A group is the fewest symbols that are decided together. A cell is the fewest
// groups that hold whole codewords, so one cell's errors do not depend on another's noise.
struct CellLayout {
  std::size_t lead = 0;           // symbols before a group that its first decision also reads
  std::size_t group_symbols = 1;  // the lead aside
  std::size_t cell_groups = 1;
  std::size_t cell_bits = 1, cell_coded_bits = 1;
  bool through_line_code = false;  // the line decoder combines a group's soft values

  // Throws UsageError, with the reason alone, for a link that has no such cells.
  static CellLayout of(const Link& link);
};

// Runs the link's own demapper, and its line decoder where that is needed, on many groups at once.
class GroupReader {
 public:
  using Decision = std::uint64_t;  // a group's hard bits

  // With `opening`, each group is the first of a burst, which has no lead.
  GroupReader(const Link& link, const CellLayout& layout, bool opening = false);

  [[nodiscard]] std::size_t lead() const { return lead_; }

  [[nodiscard]] std::size_t dimensions() const { return dimensions_; }  // of a group, with its lead
  [[nodiscard]] std::size_t symbol_dimensions() const { return symbol_dimensions_; }

  // The groups lie back to back. The result lasts until the next call.
  std::span<const Decision> read(std::span<const float> points);

 private:
  std::unique_ptr<Mapper> mapper_;
  std::unique_ptr<Decoder> line_decoder_;
  bool opening_;
  std::size_t lead_, symbol_dimensions_, dimensions_, lead_values_, values_;
  std::vector<Soft> soft_, decoded_;
  Bits bits_;
  Marks marks_;
  std::vector<Decision> decisions_;
};

}  // namespace linklab
