#pragma once

#include <algorithm>

namespace linklab::timing {

// Slow edges leak each two-level symbol into its neighbours. This learns how much, and takes it out again.
class EchoCanceller {
 public:
  double cancel(double level, double next) {
    const auto sure = [](double value) { return std::clamp(5 * value, -1.0, 1.0); };
    const double neighbours = sure(before_) + sure(next - leak_ * sure(level));
    const double clean = level - leak_ * neighbours;
    const double decided = clean > 0 ? 1 : -1, error = std::clamp(clean - gain_ * decided, -1.0, 1.0);
    gain_ += pace * error * decided;
    leak_ = std::clamp(leak_ + pace * error * neighbours / 2, 0.0, 0.35);
    before_ = clean;
    return clean;
  }

  [[nodiscard]] double leak() const { return leak_; }

 private:
  static constexpr double pace = 0.006;
  double before_ = 0, gain_ = 1, leak_ = 0;
};

}  // namespace linklab::timing
