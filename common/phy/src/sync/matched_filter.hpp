#pragma once

#include <array>
#include <complex>
#include <span>

#include "grid.hpp"
#include "linklab/phy/recovery.hpp"

namespace linklab::timing {

// What a symbol would read if it ended at each tick: its mean, or for FSK the difference of its tones' amplitudes.
class MatchedFilter {
 public:
  explicit MatchedFilter(const RecoverySettings& settings);

  void push(std::span<const float> samples);
  void coast(Tick ticks);  // goes on as if the last symbol lasted

  [[nodiscard]] const Recent<float>& readings() const { return readings_; }
  [[nodiscard]] double samples_per_tick() const { return samples_per_tick_; }

  // The best reading of the symbol between two ticks. Close tones are read with their neighbours, since their phase
  // runs on from symbol to symbol. `lean` is the middle of the plain readings over their amplitude.
  [[nodiscard]] bool reads_neighbours() const { return reads_neighbours_; }
  [[nodiscard]] double read_with_neighbours(const std::array<double, 4>& edges, double lean) const;
  [[nodiscard]] double read(double begin, double end) const;

  void forget_before(Tick tick);

 private:
  using Sums = std::array<std::complex<double>, 2>;  // of the samples times each tone; at baseband, only a real part

  void add_tick(const Sums& sums);
  [[nodiscard]] std::complex<double> sum_at(double tick, std::size_t tone) const;
  [[nodiscard]] double reading_of(const Sums& symbol) const;

  bool has_tones_, reads_neighbours_ = false;
  double samples_per_tick_;
  double offset_ = 0, offset_pace_ = 0;
  std::array<double, 2> turn_per_tick_{};
  Sums phasors_{1, 1}, turns_{1, 1}, total_{};
  std::uint64_t samples_seen_ = 0;
  Recent<Sums> sums_;  // from the start up to each tick
  Recent<float> readings_;
};

}  // namespace linklab::timing
