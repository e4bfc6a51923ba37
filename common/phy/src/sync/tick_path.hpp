#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "grid.hpp"

namespace linklab::timing {

// Finds the likeliest ticks for the symbols to end at, by Viterbi's method. Each symbol earns its evidence, and each
// departure from the nominal length has a cost. Both are logarithms of likelihoods, so a clean signal is followed from
// edge to edge, and a noisy one by a steady clock. Since it looks ahead, it needs no time to lock.
class TickPath {
 public:
  explicit TickPath(double tick_cost);  // for each tick by which a symbol is longer or shorter than expected

  // The evidence for a symbol that ends at the next tick, less that of a usual one.
  void add(double evidence);
  [[nodiscard]] Tick end() const { return nodes_.end(); }

  // Adds the ends of the symbols that are now settled: those before `until`. Returns their drift, if there are any.
  std::optional<double> settle(Tick until, std::vector<Tick>& ends);

  // By how many ticks a symbol is expected to be longer than nominal.
  void expect_drift(double drift);
  [[nodiscard]] double drift() const { return drift_; }

 private:
  struct Node {
    double score;
    Tick length;  // of the symbol that ends here, on the best way to it
  };

  static constexpr Tick shortest = ticks_per_symbol / 2 + 1, longest = ticks_per_symbol * 3 / 2;

  double tick_cost_;
  double drift_ = 0;
  std::array<double, longest + 1> costs_{};
  Recent<Node> nodes_;
  Tick settled_ = 0;
};

// The evidence in a MatchedFilter's coherence.
inline double coherence_evidence(double coherence) { return 30 * (coherence - 1); }

constexpr std::size_t smoothing = 12;  // symbols on each side

// Where a symbol ends, between the ticks. In noise, its neighbours' ends are averaged in.
double smoothed_end(const std::vector<Tick>& ends, std::size_t symbol, double clarity);

// Drops the ends that no symbol from `next` on is smoothed with, and counts `next` from the new start.
inline void drop_read_ends(std::vector<Tick>& ends, std::size_t& next) {
  const std::size_t done = next - std::min(next, smoothing);
  ends.erase(ends.begin(), ends.begin() + static_cast<std::ptrdiff_t>(done));
  next -= done;
}

}  // namespace linklab::timing
