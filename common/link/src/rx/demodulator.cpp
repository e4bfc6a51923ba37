#include "demodulator.hpp"
#include "linklab/core/modulation.hpp"

namespace linklab {

Demodulator::Demodulator(const Link& link)
    : modulation_(link.modulation()), correlator_(modulation_->carriers()), modem_(modulation_->modem()) {
  if (link.options().timing == Timing::recover) recovery_.emplace(link);
}

void Demodulator::begin(const Monitor& monitor) {
  monitor_ = monitor;
  correlator_.restart();
  if (recovery_) recovery_->begin(monitor);
  modem_->restart();
  point_marks_.restart(monitor.notes());
  chip_marks_.restart(monitor.notes());
  samples_seen_ = symbols_seen_ = 0;
}

std::span<const float> Demodulator::points_of(std::span<const float> samples) {
  if (recovery_) return recover(samples, false);
  monitor_.show({Layer::noisy_samples, 0, "channel"}, samples_seen_, samples);
  samples_seen_ += samples.size();
  points_.clear();
  correlator_.push(samples, points_);
  return points_;
}

std::span<const float> Demodulator::last_points() { return recovery_ ? recover({}, true) : std::span<const float>(); }

std::span<const float> Demodulator::recover(std::span<const float> samples, bool last) {
  points_.clear();
  recovery_->push(samples, last, points_);
  return points_;
}

std::span<const Soft> Demodulator::chips_of(std::span<const float> points) {
  if (points.empty()) return {};
  const std::size_t dimensions = modulation_->constellation().dimensions;
  const Range symbols = range_at(symbols_seen_, points.size() / dimensions);
  symbols_seen_ = symbols.end;
  // Between two opposite points on a line, a coordinate is already a soft value.
  const auto& coordinates = modulation_->constellation().coordinates;
  if (monitor_.notes() == 0 && coordinates.size() == 2 && coordinates[1] > 0 && coordinates[0] == -coordinates[1] &&
      !modulation_->looks_back())
    return points;
  chips_.clear();
  modem_->demap(points, chips_);
  if (!recovery_)
    monitor_.show_symbols({Layer::noisy_points, 0, modulation_.spec}, symbols,
                          modulation_->carriers().samples_per_symbol, points, point_marks_);
  monitor_.show_symbols({Layer::soft_chips, 0, modulation_.spec}, symbols, dimensions, chips_, chip_marks_);
  return chips_;
}

}  // namespace linklab
