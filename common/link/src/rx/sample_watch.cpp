#include "sample_watch.hpp"

#include "recovered_timing.hpp"
#include "tx/sample_show.hpp"

namespace linklab {

ReceiverLog* SampleWatch::begin(const Monitor& monitor) {
  monitor_ = monitor;
  if (monitor.notes() == 0) return nullptr;
  log_ = {};
  for (auto* samples : {&start_, &unshown_, &quadrature_}) samples->clear();
  start_sample_ = shown_ = coordinates_ = 0;
  has_begun_ = false;
  return &log_;
}

void SampleWatch::add(std::span<const float> samples, const Symbols& symbols, bool last) {
  constexpr std::size_t most_noted = 1 << 20;
  const std::size_t width = carriers_.values_per_sample();
  coordinates_ += symbols.points.size();
  if (has_begun_) {
    append(start_, at_most(samples, most_noted - std::min(most_noted, start_.size())));
    append(unshown_, samples);
  } else {
    // The first symbol's pulse begins before its own samples do.
    append(start_, samples);
    const auto values_before = [&](std::uint64_t sample) {
      return std::min<std::uint64_t>(sample - std::min(sample, start_sample_), start_.size() / width) * width;
    };
    const std::uint64_t reach = 2 * (carriers_.lead() + carriers_.samples_per_symbol);
    const std::uint64_t early = values_before(symbols.first_sample - std::min(symbols.first_sample, reach));
    start_.erase(start_.begin(), start_.begin() + static_cast<std::ptrdiff_t>(early));
    start_sample_ += early / width;
    if (start_.empty() || (symbols.points.empty() && !last)) return;
    has_begun_ = true;
    append(unshown_, std::span(start_).subspan(values_before(symbols.first_sample)));
  }

  std::vector<float> in_phase;
  if (carriers_.iq) split_samples(unshown_, in_phase, quadrature_);
  const std::span<const float> shown = carriers_.iq ? in_phase : unshown_;
  if (!shown.empty() || shown_ == 0) monitor_.show({Layer::noisy_samples, 0, "channel"}, shown_, shown);
  shown_ += shown.size();
  unshown_.erase(unshown_.begin(), unshown_.begin() + static_cast<std::ptrdiff_t>(shown.size() * width));
  if (last) show_notes();
}

void SampleWatch::show_notes() {
  const bool is_simple = carriers_.has_simple_eye();
  if (is_simple && log_.readings.empty()) return;
  ModemNotes notes = receiver_notes(modem_settings(link_), start_, start_sample_, log_,
                                    coordinates_ / link_.modulation()->constellation().dimensions);
  notes.quadrature = std::move(quadrature_);
  if (link_.options().timing == Timing::ideal) notes.loops.clear();
  monitor_.show_modem(notes);
}

}  // namespace linklab
