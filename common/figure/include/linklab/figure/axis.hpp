#pragma once

#include <optional>
#include <string>
#include <vector>

namespace linklab::figure {

struct Axis {
  std::string label;      // "Time"
  std::string unit = {};  // "s"; it follows the label, in brackets
  bool log = false;
  bool si_prefix = false;                    // 0.002 s reads as 2 ms; for linear axes
  std::optional<double> min = {}, max = {};  // by default, round numbers that hold the data
};

// An axis that has been fitted to its data.
struct Scale {
  struct Tick {
    double value = 0;
    std::string label;  // empty for a minor tick
  };

  double min = 0, max = 1;
  bool log = false;
  std::string title;
  std::vector<Tick> ticks;

  // 0 at `min` and 1 at `max`.
  [[nodiscard]] double share(double value) const;
};

// For data from `low` to `high`, with at most about `labels` labelled ticks. With no data, low is above high.
Scale fit_scale(const Axis& axis, double low, double high, double labels);

// Such as "4.8 kHz".
std::string with_si_prefix(double value, const std::string& unit);

}  // namespace linklab::figure
