#pragma once

#include <span>
#include <vector>

#include "linklab/phy/noise.hpp"

namespace linklab {

// What an imperfect wire does, before any noise. Frequencies are in symbol rates, and times in symbols.
struct DistortionSettings {
  double samples_per_symbol = 1;
  double bandwidth = 0;    // the corner of a first-order low-pass filter; 0 for none
  double ac_coupling = 0;  // and of a first-order high-pass one
  double delay = 0;
  double clock_ppm = 0;  // by how much the transmitter's clock is fast
  double jitter = 0;     // the standard deviation of each symbol's start
};

// It takes a burst in pieces of any size, with the same result.
class Distortion {
 public:
  explicit Distortion(const DistortionSettings& settings);

  void restart(const RandomKey& key);

  // The result lies in `samples`, or where timing changes their count, lasts until the next call.
  std::span<float> push(std::span<float> samples, bool last);

 private:
  void filter(std::span<float> samples);
  void resample(std::span<const float> samples, bool last);
  [[nodiscard]] double sent_time(double received_time);
  [[nodiscard]] double area_until(double time) const;

  DistortionSettings settings_;
  double low_pace_, high_pace_;
  double low_ = 0, baseline_ = 0;
  GaussianNoise noise_;
  std::vector<double> areas_;  // the sum of the samples before each that is still needed
  std::vector<float> out_;
  std::uint64_t first_area_ = 0, produced_ = 0, jittered_symbols_ = 0;
  float jitter_before_ = 0, jitter_after_ = 0;
  double last_time_ = 0, next_time_ = 0;
};

}  // namespace linklab
