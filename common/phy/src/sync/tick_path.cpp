#include "tick_path.hpp"

#include <algorithm>
#include <cmath>

namespace linklab::timing {
namespace {

constexpr double drift_pace = 0.05;  // from one block to the next

}  // namespace

TickPath::TickPath(double tick_cost) : tick_cost_(tick_cost) { expect_drift(0); }

void TickPath::expect_drift(double drift) {
  drift_ = std::clamp(drift, -0.9, 0.9);
  const auto cost = [&](Tick length) {
    return tick_cost_ * std::abs(static_cast<double>(length - ticks_per_symbol) - drift_);
  };
  for (Tick length = 0; length <= longest; ++length)
    costs_.at(static_cast<std::size_t>(length)) =
        cost(length) - std::min({cost(ticks_per_symbol - 1), cost(ticks_per_symbol), cost(ticks_per_symbol + 1)});
}

void TickPath::add(double evidence) {
  const Tick tick = nodes_.end();
  // The signal may begin anywhere within a symbol, but all else being equal, it begins with one.
  Node best{tick > longest ? -1e300 : -costs_[static_cast<std::size_t>(tick)] / 100, tick};
  if (tick > longest) {
    const Node* const last = &nodes_[tick - 1];
    for (Tick length = shortest; length <= longest; ++length) {
      const double score = last[1 - length].score - costs_[static_cast<std::size_t>(length)];
      if (score > best.score) best = {score, length};
    }
  }
  nodes_.push({best.score + evidence, best.length});
}

void TickPath::settle(Tick until, std::vector<Tick>& ends) {
  const Tick last = nodes_.end() - 1;
  Tick tick = last;
  for (Tick other = last - ticks_per_symbol + 1; other < last; ++other)
    tick = nodes_[other].score > nodes_[tick].score ? other : tick;

  const std::size_t first = ends.size();
  for (; tick >= settled_ + shortest; tick -= nodes_[tick].length) {
    if (tick < until) ends.push_back(tick);
  }
  std::reverse(ends.begin() + static_cast<std::ptrdiff_t>(first), ends.end());
  if (ends.size() > first) {
    const auto count = static_cast<double>(ends.size() - first);
    const double drift = static_cast<double>(ends.back() - settled_) / count - ticks_per_symbol;
    expect_drift(drift_ + (drift - drift_) * drift_pace);
    settled_ = ends.back();
  }
  nodes_.forget_before(std::min(settled_, last - 2 * longest));
}

}  // namespace linklab::timing
