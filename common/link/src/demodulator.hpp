#pragma once

#include "linklab/link/link.hpp"
#include "linklab/phy/waveform.hpp"
#include "step.hpp"

namespace linklab {

// From samples to soft chips, with ideal timing. Each result lasts until the next call.
class Demodulator {
 public:
  explicit Demodulator(const Chosen<Modulation>& modulation);

  void begin(const Watch& watch);
  std::span<const Soft> from_samples(std::span<const float> samples);
  std::span<const Soft> from_points(std::span<const float> points);

 private:
  const Chosen<Modulation>& modulation_;
  Correlator correlator_;
  std::unique_ptr<Modem> modem_;
  Watch watch_;
  Marks point_marks_, chip_marks_;
  std::uint64_t samples_seen_ = 0, symbols_seen_ = 0;
  std::vector<float> points_;
  std::vector<Soft> chips_;
};

}  // namespace linklab
