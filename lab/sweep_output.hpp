#pragma once

#include <optional>
#include <vector>

#include "linklab/console/plot.hpp"
#include "sweep_status.hpp"
#include "sweep_table.hpp"

namespace linklab {

// The points that --resume finds in the file of --csv. Throws UsageError if the flags would lose existing results.
std::vector<Record> saved_points(const Arguments& arguments);

// Wherever a sweep's results go: the CSV file, standard output, the status line and the figure.
class SweepOutput {
 public:
  // Throws if a file cannot be written, or if the saved points are another experiment's.
  // Existing files stay as they were until the first point is finished.
  SweepOutput(const Arguments& arguments, const Grid& grid, const std::vector<Record>& saved);

  [[nodiscard]] bool has(std::size_t point) const { return records_.at(point).has_value(); }
  [[nodiscard]] std::size_t finished_points() const;
  [[nodiscard]] SweepStatus& status() { return status_; }

  void store(const Record& record);
  void print_heading();
  void print(std::size_t point);
  void finish();

 private:
  bool as_json_, prints_ = true;
  std::vector<std::optional<Record>> records_;
  std::optional<OutputFile> csv_;
  std::string unwritten_;
  PlotFile plot_;
  SweepTable table_;
  SweepStatus status_;
};

}  // namespace linklab
