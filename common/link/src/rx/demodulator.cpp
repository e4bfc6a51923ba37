#include "demodulator.hpp"

#include <cmath>

#include "linklab/link/link_facts.hpp"

namespace linklab {
namespace {

// Between two opposite points on a line, a coordinate is already a multiple of its log-likelihood ratio.
bool is_antipodal(const Modulation& modulation) {
  const auto& coordinates = modulation.constellation().coordinates;
  return coordinates.size() == 2 && coordinates[1] > 0 && coordinates[0] == -coordinates[1] && !modulation.looks_back();
}

}  // namespace

Demodulator::Demodulator(const Link& link, std::unique_ptr<Synchroniser> synchroniser, double variance)
    : modulation_(link.modulation()),
      synchroniser_(std::move(synchroniser)),
      mapper_(modulation_->mapper()),
      symbol_samples_(nominal_samples_per_symbol(link.options())),
      variance_(variance),
      llr_variance_(needs_llrs(link) ? variance : 0),
      points_are_chips_(llr_variance_ == 0 && is_antipodal(*modulation_)),
      sample_watch_(link) {}

void Demodulator::begin(const Monitor& monitor) {
  monitor_ = monitor;
  synchroniser_->restart();
  mapper_->restart();
  point_marks_.restart(monitor.notes());
  chip_marks_.restart(monitor.notes());
  symbols_.clear();
  symbols_.first_sample = symbols_seen_ = 0;
  symbols_.log = sample_watch_.begin(monitor);
}

void Demodulator::expect(std::uint64_t burst, std::uint64_t chip_values) {
  synchroniser_->expect(burst, divide_up(chip_values, modulation_->constellation().bits_per_symbol));
}

std::span<const float> Demodulator::points_of(std::span<const float> samples, bool last) {
  symbols_.clear();
  synchroniser_->push(samples, last, symbols_);
  if (monitor_.notes() > 0) sample_watch_.add(samples, symbols_, last);
  return symbols_.points;
}

std::span<const Soft> Demodulator::chips_of(std::span<const float> points, std::span<const float> weights) {
  std::span<const Soft> chips = points;
  if (!points_are_chips_ || !weights.empty()) {
    chips_.clear();
    llr_variance_ > 0 ? mapper_->demap(points, llr_variance_, chips_) : mapper_->metrics(points, chips_);
    if (!weights.empty() && variance_ > 0) weigh_chips(weights);
    chips = chips_;
  }
  if (monitor_.notes() == 0 || points.empty()) return chips;

  const std::size_t dimensions = modulation_->constellation().dimensions;
  const Range symbols = range_at(symbols_seen_, points.size() / dimensions);
  symbols_seen_ = symbols.end;
  show_points(points, symbols);
  monitor_.show_symbols({Layer::soft_chips, 0, modulation_.spec}, symbols, dimensions, chips, chip_marks_);
  return chips;
}

// A decoder rounds its values to a few hundred steps. So those that are sure anyway are cut off, at a log-likelihood
// ratio of 24, or the ones from a deep fade would all round to 0.
void Demodulator::weigh_chips(std::span<const float> weights) {
  const std::size_t width = modulation_->constellation().bits_per_symbol;
  const auto sure = static_cast<float>(llr_variance_ > 0 ? HUGE_VAL : 24 * mapper_->metric_scale() * variance_);
  for (std::size_t bit = 0; bit < width; ++bit) {
    for (std::size_t symbol = 0; symbol < weights.size(); ++symbol) {
      Soft& chip = chips_[symbol * width + bit];
      chip = std::min(std::max(chip * weights[symbol], -sure), sure);
    }
  }
}

void Demodulator::show_points(std::span<const float> points, Range symbols) {
  const Layer layer{Layer::noisy_points, 0, modulation_.spec};
  if (instants().empty())
    return monitor_.show_symbols(layer, symbols, modulation_->carriers().samples_per_symbol, points, point_marks_);

  const std::size_t dimensions = modulation_->constellation().dimensions;
  const auto sample_at = [&](double time) {
    return static_cast<std::uint64_t>(std::max(std::round(time) - static_cast<double>(symbols_.first_sample), 0.0));
  };
  point_marks_.clear();
  for (std::size_t i = 0; i < instants().size() && point_marks_.wants_notes(); ++i) {
    const Range samples{sample_at(instants()[i] - symbol_samples_ / 2), sample_at(instants()[i] + symbol_samples_ / 2)};
    point_marks_.note({Mark::unit, samples, range_at((symbols.begin + i) * dimensions, dimensions)});
  }
  monitor_.show(layer, symbols.begin * dimensions, points, point_marks_.all());
}

}  // namespace linklab
