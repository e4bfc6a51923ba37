#pragma once

#include "grid.hpp"

namespace linklab::timing {

struct Levels {
  double centre = 0, amplitude = 1;
  double clarity = 1;  // amplitude squared over the noise's variance

  [[nodiscard]] double scaled(double reading) const { return (reading - centre) / amplitude; }
};

// Estimates the high and low levels without knowing the clock, in blocks of readings. A block counts for more when its
// eye is open and it has many edges, so silence and noise between packets hardly move the estimate.
class LevelTracker {
 public:
  static constexpr Tick block = 16 * ticks_per_symbol;

  explicit LevelTracker(bool three_levels) : three_levels_(three_levels) {}

  void add_block(const Recent<float>& readings, Tick begin);
  [[nodiscard]] Levels levels() const;

 private:
  struct Mean {
    double sum = 0, weight = 0;

    void add(double value, double its_weight, double memory = 1) {
      if (its_weight <= 0) return;
      sum = sum * memory + value * its_weight;
      weight = weight * memory + its_weight;
    }
    [[nodiscard]] double value(double otherwise = 0) const { return weight > 0 ? sum / weight : otherwise; }
  };

  [[nodiscard]] double centre_of(const Recent<float>& readings, Tick begin);

  bool three_levels_;
  Mean centre_, amplitude_, blur_;
};

}  // namespace linklab::timing
