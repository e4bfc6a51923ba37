#include "recovered_timing.hpp"

#include <cmath>

#include "link_facts.hpp"
#include "linklab/core/framing.hpp"
#include "linklab/core/modulation.hpp"
#include "tx/preamble.hpp"

namespace linklab {
namespace {

bool has_three_levels(const Link& link) { return link.at_baseband() && link.alphabet() == Alphabet::ternary; }

}  // namespace

RecoveredTiming::RecoveredTiming(const Link& link)
    : link_(link),
      samples_per_symbol_(nominal_samples_per_symbol(link.options())),
      recovery_({samples_per_symbol_, has_three_levels(link), link.modulation()->tones(),
                 link.options().single_burst && link.framing()->traits().rest == FramingTraits::Rest::low}) {}

void RecoveredTiming::begin(const Monitor& monitor) {
  if (std::exchange(unfinished_, false)) recovery_.finish(symbols_);
  monitor_ = monitor;
  marks_.restart(monitor.notes());
  symbols_.clear();
  unshown_.clear();
  started_ = !link_.has_preamble();
  origin_ = samples_shown_ = values_shown_ = 0;
}

void RecoveredTiming::push(std::span<const float> samples, bool last, std::vector<float>& points) {
  if (started_) symbols_.clear();
  if (monitor_.notes() > 0) append(unshown_, samples);
  unfinished_ = !last;
  recovery_.push(samples, symbols_);
  if (last) recovery_.finish(symbols_);
  if (!started_) {
    if (!last && symbols_.levels.size() < preamble::search_span()) return;
    drop_preamble();
  }
  const std::size_t before = points.size();
  add_points(points);
  if (monitor_.notes() > 0) show(std::span(points).subspan(before));
}

void RecoveredTiming::drop_preamble() {
  started_ = true;
  const auto start = static_cast<std::ptrdiff_t>(preamble::find_start(symbols_.levels));
  symbols_.levels.erase(symbols_.levels.begin(), symbols_.levels.begin() + start);
  symbols_.instants.erase(symbols_.instants.begin(), symbols_.instants.begin() + start);
  if (symbols_.instants.empty()) return;
  origin_ = static_cast<std::uint64_t>(std::max(std::round(symbols_.instants.front() - samples_per_symbol_ / 2), 0.0));
  unshown_.erase(unshown_.begin(),
                 unshown_.begin() + static_cast<std::ptrdiff_t>(std::min<std::uint64_t>(origin_, unshown_.size())));
}

// A two-level symbol lies on the line between the modulation's two points.
void RecoveredTiming::add_points(std::vector<float>& points) const {
  if (has_three_levels(link_)) return append(points, symbols_.levels);
  const Constellation& constellation = link_.modulation()->constellation();
  for (const float level : symbols_.levels) {
    for (std::size_t d = 0; d < constellation.dimensions; ++d) {
      points.push_back(((1 - level) * constellation.point(0)[d] + (1 + level) * constellation.point(1)[d]) / 2);
    }
  }
}

void RecoveredTiming::show(std::span<const float> points) {
  monitor_.show({Layer::noisy_samples, 0, "channel"}, samples_shown_, std::span<const float>(unshown_));
  samples_shown_ += unshown_.size();
  unshown_.clear();

  const std::size_t dimensions = link_.modulation()->constellation().dimensions;
  const auto sample_at = [&](double time) {
    return static_cast<std::uint64_t>(std::max(std::round(time) - static_cast<double>(origin_), 0.0));
  };
  marks_.clear();
  for (std::size_t i = 0; i < symbols_.instants.size() && marks_.wants_notes(); ++i) {
    const double middle = symbols_.instants[i];
    marks_.note({Mark::unit,
                 {sample_at(middle - samples_per_symbol_ / 2), sample_at(middle + samples_per_symbol_ / 2)},
                 range_at(values_shown_ + i * dimensions, dimensions)});
  }
  monitor_.show({Layer::noisy_points, 0, link_.modulation().spec}, values_shown_, points, marks_.all());
  values_shown_ += points.size();
}

}  // namespace linklab
