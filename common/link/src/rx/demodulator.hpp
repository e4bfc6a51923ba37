#pragma once

#include "buffered_stage.hpp"
#include "linklab/core/modulation.hpp"

namespace linklab {

// From samples to points, and from points to soft chips. Each result lasts until the next call.
class Demodulator {
 public:
  // `variance` is the noise's, on each coordinate of a point; 0 if there is none, or it is not known.
  Demodulator(const Link& link, std::unique_ptr<Synchroniser> synchroniser, double variance = 0);

  void begin(const Monitor& monitor);
  std::span<const float> points_of(std::span<const float> samples, bool last);
  std::span<const Soft> chips_of(std::span<const float> points);
  [[nodiscard]] std::span<const double> instants() const { return symbols_.instants; }  // of the latest points

 private:
  void show_samples(std::span<const float> samples, bool last);
  void show_points(std::span<const float> points, Range symbols);

  const Chosen<Modulation>& modulation_;
  std::unique_ptr<Synchroniser> synchroniser_;
  std::unique_ptr<Mapper> mapper_;
  double symbol_samples_, llr_variance_;  // the latter is 0 where metrics will do
  bool points_are_chips_;
  Monitor monitor_;
  Marks point_marks_, chip_marks_;
  std::uint64_t samples_shown_ = 0, symbols_seen_ = 0;
  Symbols symbols_;
  std::vector<float> unshown_;  // samples, held for the tap until the burst's start is known
  std::vector<Soft> chips_;
};

}  // namespace linklab
