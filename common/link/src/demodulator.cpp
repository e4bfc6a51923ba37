#include "demodulator.hpp"
#include "linklab/core/modulation.hpp"

namespace linklab {

Demodulator::Demodulator(const Link& link)
    : modulation_(link.modulation()), correlator_(modulation_->carriers()), modem_(modulation_->modem()) {
  if (link.options().timing == Timing::recover) recovery_.emplace(link);
}

void Demodulator::begin(const Watch& watch) {
  watch_ = watch;
  correlator_.restart();
  if (recovery_) recovery_->begin(watch);
  modem_->restart();
  point_marks_.restart(watch.notes());
  chip_marks_.restart(watch.notes());
  samples_seen_ = symbols_seen_ = 0;
}

std::span<const Soft> Demodulator::from_samples(std::span<const float> samples) {
  if (recovery_) return recover(samples, false);
  watch_.show({Layer::noisy_samples, 0, "channel"}, samples_seen_, samples);
  samples_seen_ += samples.size();
  points_.clear();
  correlator_.push(samples, points_);
  return from_points(points_);
}

std::span<const Soft> Demodulator::finish() { return recovery_ ? recover({}, true) : std::span<const Soft>(); }

std::span<const Soft> Demodulator::recover(std::span<const float> samples, bool last) {
  points_.clear();
  recovery_->push(samples, last, points_);
  return from_points(points_);
}

std::span<const Soft> Demodulator::from_points(std::span<const float> points) {
  const std::size_t dimensions = modulation_->constellation().dimensions;
  const Range symbols = range_at(symbols_seen_, points.size() / dimensions);
  symbols_seen_ = symbols.end;
  // Between two opposite points on a line, a coordinate is already a soft value.
  const auto& coordinates = modulation_->constellation().coordinates;
  if (watch_.notes() == 0 && coordinates.size() == 2 && coordinates[1] > 0 && coordinates[0] == -coordinates[1] &&
      !modulation_->looks_back())
    return points;
  chips_.clear();
  modem_->demap(points, chips_);
  if (!recovery_)
    watch_.show_symbols({Layer::noisy_points, 0, modulation_.spec}, symbols, modulation_->carriers().samples_per_symbol,
                        points, point_marks_);
  watch_.show_symbols({Layer::soft_chips, 0, modulation_.spec}, symbols, dimensions, chips_, chip_marks_);
  return chips_;
}

}  // namespace linklab
