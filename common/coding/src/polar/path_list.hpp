#pragma once

#include <array>
#include <numeric>

#include "cancellation.hpp"

namespace linklab {

// For each lane, the lane from which its path came.
struct Origins {
  std::array<std::uint8_t, Cancellation::longest_list> lanes{};
  bool moved = false;  // if not, every path stayed where it was, and `lanes` is not filled

  void begin_moving() {
    if (!moved) std::iota(lanes.begin(), lanes.end(), 0);
    moved = true;
  }

  // These moves, after those.
  [[nodiscard]] Origins after(const Origins& earlier) const {
    if (!moved || !earlier.moved) return moved ? *this : earlier;
    Origins both = *this;
    for (std::uint8_t& lane : both.lanes) lane = earlier.lanes[lane];
    return both;
  }
};

// The paths of a list decoder. A path's cost is the summed size of the values that its bits contradict.
class PathList {
 public:
  explicit PathList(unsigned size) : size_(size) {
    costs_.fill(unused);
    costs_[0] = 0;
  }

  [[nodiscard]] unsigned size() const { return size_; }
  [[nodiscard]] std::int32_t* costs() { return costs_.data(); }

  // Whether no path could stay in the list after contradicting a value of this size in its lane.
  [[nodiscard]] bool are_all_sure(const std::int16_t* sizes) const {
    std::int32_t worst = 0, cheapest = unused;
    for (unsigned lane = 0; lane < size_; ++lane) {
      worst = std::max(worst, costs_[lane]);
      cheapest = std::min(cheapest, sizes[lane] == 0 ? -1 : costs_[lane] + sizes[lane]);
    }
    return cheapest >= worst;
  }

  // Each path follows its value. Then the cheapest that goes against its value replaces the dearest, while that pays.
  Origins fork(const std::int16_t* values, std::int16_t* bits) {
    std::array<std::int32_t, Cancellation::longest_list> against;
    for (unsigned lane = 0; lane < size_; ++lane) {
      against[lane] = costs_[lane] + std::abs(values[lane]);
      bits[lane] = values[lane] < 0 ? -1 : 0;
    }
    for (Origins origins; true;) {
      unsigned best = 0, worst = 0;
      for (unsigned lane = 1; lane < size_; ++lane) {
        best = against[lane] < against[best] ? lane : best;
        worst = costs_[lane] > costs_[worst] ? lane : worst;
      }
      if (against[best] >= std::min(costs_[worst], unused)) return origins;
      origins.begin_moving();
      origins.lanes[worst] = static_cast<std::uint8_t>(best);
      bits[worst] = values[best] < 0 ? 0 : -1;
      costs_[worst] = against[best];
      against[best] = against[worst] = unused;
    }
  }

  [[nodiscard]] std::vector<unsigned> ranked() const {
    std::vector<unsigned> lanes;
    for (unsigned lane = 0; lane < size_; ++lane) {
      if (costs_[lane] < unused) lanes.push_back(lane);
    }
    std::ranges::sort(lanes, {}, [&](unsigned lane) { return std::pair(costs_[lane], lane); });
    return lanes;
  }

 private:
  static constexpr std::int32_t unused = 1 << 30;  // far above 1,024 of the largest values

  unsigned size_;
  std::array<std::int32_t, Cancellation::longest_list> costs_{};
};

}  // namespace linklab
