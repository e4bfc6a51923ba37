#pragma once

#include <optional>
#include <vector>

#include "linklab/cli/plot.hpp"
#include "sweep_file.hpp"
#include "sweep_status.hpp"
#include "sweep_table.hpp"

namespace linklab {

// Wherever a sweep's results go: the CSV file, standard output, the status line and the figure.
class SweepOutput {
 public:
  // Opens the file, which must outlive it. Existing files stay as they were until the first point is finished.
  SweepOutput(const Arguments& arguments, const Grid& grid, SweepFile& file);

  [[nodiscard]] bool has(std::size_t point) const { return records_.at(point).has_value(); }
  [[nodiscard]] std::size_t finished_points() const;
  [[nodiscard]] SweepStatus& status() { return status_; }

  void store(const Record& record);
  void print_heading();
  void print(std::size_t point);
  void finish();

 private:
  bool as_json_, prints_ = true;
  std::ostream& json_stream_;
  std::vector<std::optional<Record>> records_;
  SweepFile& file_;
  PlotFile plot_;
  SweepTable table_;
  SweepStatus status_;
};

}  // namespace linklab
