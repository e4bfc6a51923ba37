#pragma once

#include "buffered_stage.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/link.hpp"
#include "linklab/phy/waveform.hpp"
#include "recovered_timing.hpp"

namespace linklab {

// From samples to points, and from points to soft chips. Each result lasts until the next call.
class Demodulator {
 public:
  explicit Demodulator(const Link& link);

  void begin(const Monitor& monitor);
  std::span<const float> points_of(std::span<const float> samples);
  std::span<const float> last_points();  // recovered timing answers late
  std::span<const Soft> chips_of(std::span<const float> points);

  // With recovered timing, where the middles of the latest symbols lie, in samples.
  [[nodiscard]] std::span<const double> instants() const {
    return recovery_ ? recovery_->instants() : std::span<const double>();
  }

 private:
  std::span<const float> recover(std::span<const float> samples, bool last);

  const Chosen<Modulation>& modulation_;
  std::optional<RecoveredTiming> recovery_;
  Correlator correlator_;
  std::unique_ptr<Modem> modem_;
  Monitor monitor_;
  Marks point_marks_, chip_marks_;
  std::uint64_t samples_seen_ = 0, symbols_seen_ = 0;
  std::vector<float> points_;
  std::vector<Soft> chips_;
};

}  // namespace linklab
