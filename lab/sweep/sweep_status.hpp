#pragma once

#include <optional>
#include <vector>

#include "linklab/cli/caller.hpp"
#include "linklab/sweep/grid.hpp"

namespace linklab {

// A line on standard error, under the table, for the point that is running. Only a terminal or a caller gets it.
class SweepStatus {
 public:
  SweepStatus(const Grid& grid, const Caller* caller) : grid_(grid), caller_(caller), seconds_(grid.size()) {}
  SweepStatus(const SweepStatus&) = delete;
  SweepStatus& operator=(const SweepStatus&) = delete;
  ~SweepStatus() { clear(); }

  void finished(const Record& record);
  void show(std::size_t point, const PointResult& so_far, double share_done);
  void clear();

 private:
  [[nodiscard]] double seconds_after(std::size_t point, double its_seconds) const;

  const Grid& grid_;
  const Caller* caller_;
  std::vector<std::optional<double>> seconds_;  // of the finished points
  bool drawn_ = false;
};

}  // namespace linklab
