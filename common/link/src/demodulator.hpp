#pragma once

#include "linklab/core/modulation.hpp"
#include "linklab/link/link.hpp"
#include "linklab/phy/waveform.hpp"
#include "recovered_timing.hpp"
#include "step.hpp"

namespace linklab {

// From samples to soft chips. Each result lasts until the next call.
class Demodulator {
 public:
  explicit Demodulator(const Link& link);

  void begin(const Watch& watch);
  std::span<const Soft> from_samples(std::span<const float> samples);
  std::span<const Soft> from_points(std::span<const float> points);
  std::span<const Soft> finish();  // recovered timing answers late

  // With recovered timing, where the middles of the latest symbols lie, in samples.
  [[nodiscard]] std::span<const double> instants() const {
    return recovery_ ? recovery_->instants() : std::span<const double>();
  }

 private:
  std::span<const Soft> recover(std::span<const float> samples, bool last);

  const Chosen<Modulation>& modulation_;
  std::optional<RecoveredTiming> recovery_;
  Correlator correlator_;
  std::unique_ptr<Modem> modem_;
  Watch watch_;
  Marks point_marks_, chip_marks_;
  std::uint64_t samples_seen_ = 0, symbols_seen_ = 0;
  std::vector<float> points_;
  std::vector<Soft> chips_;
};

}  // namespace linklab
