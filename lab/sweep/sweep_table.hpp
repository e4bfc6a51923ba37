#pragma once

#include <optional>
#include <string>
#include <vector>

#include "linklab/sweep/grid.hpp"

namespace linklab {

std::string rate_text(std::optional<double> rate);  // "1.25e-03", "0", or "-" if there is none

// A row for each finished point. Its first columns are the options that differ between curves.
class SweepTable {
 public:
  explicit SweepTable(const Grid& grid);

  // Whole lines.
  [[nodiscard]] std::string heading() const;
  [[nodiscard]] std::string row(const Record& record) const;

 private:
  struct Column {
    std::string title;
    std::size_t width;
    bool to_left = false, shown = true;
  };

  void fit(std::size_t width);
  [[nodiscard]] Settings settings_of(std::size_t point) const;
  [[nodiscard]] std::string laid_out(const std::vector<std::string>& cells) const;

  const Grid& grid_;
  std::vector<std::string> varied_;
  std::vector<Column> columns_;
  std::size_t gap_ = 2;
};

}  // namespace linklab
