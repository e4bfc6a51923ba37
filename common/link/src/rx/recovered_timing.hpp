#pragma once

#include <span>
#include <vector>

#include "buffered_stage.hpp"
#include "linklab/link/link.hpp"
#include "linklab/phy/recovery.hpp"

namespace linklab {

// From samples to points, by the signal's own clock and levels. It drops a link's preamble, and all before it.
class RecoveredTiming {
 public:
  explicit RecoveredTiming(const Link& link);

  void begin(const Monitor& monitor);

  // Adds the points that are now known. The tap sees them, and the samples from the first symbol on.
  void push(std::span<const float> samples, bool last, std::vector<float>& points);

  // Where the middle of each of the latest points lies, in samples.
  [[nodiscard]] std::span<const double> instants() const { return symbols_.instants; }

 private:
  void drop_preamble();
  void add_points(std::vector<float>& points) const;
  void show(std::span<const float> points);

  const Link& link_;
  double samples_per_symbol_;
  ClockRecovery recovery_;
  RecoveredSymbols symbols_;
  Monitor monitor_;
  Marks marks_;
  bool started_ = false, unfinished_ = false;
  std::vector<float> unshown_;  // samples, held for the tap until the start is known
  std::uint64_t origin_ = 0, samples_shown_ = 0, values_shown_ = 0;
};

}  // namespace linklab
