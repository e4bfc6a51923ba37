#include "linklab/phy/distortion.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace linklab {
namespace {

// How far an RC circuit with this corner moves towards its input in one sample.
double pace_of(double corner, double samples_per_symbol) {
  return -std::expm1(-2 * std::numbers::pi * corner / samples_per_symbol);
}

}  // namespace

Distortion::Distortion(const DistortionSettings& settings)
    : settings_(settings),
      low_pace_(settings.bandwidth > 0 ? pace_of(settings.bandwidth, settings.samples_per_symbol) : 1),
      high_pace_(pace_of(settings.ac_coupling, settings.samples_per_symbol)) {}

void Distortion::restart(const RandomKey& key) {
  low_ = baseline_ = 0;
  jitter_before_ = jitter_after_ = 0;
  areas_ = {0};
  first_area_ = produced_ = jittered_symbols_ = 0;
  if (settings_.jitter > 0) noise_.restart(key);
  last_time_ = sent_time(0);
  next_time_ = sent_time(1);
}

std::span<float> Distortion::push(std::span<float> samples, bool last) {
  if (settings_.bandwidth > 0 || settings_.ac_coupling > 0) filter(samples);
  if (settings_.delay == 0 && settings_.clock_ppm == 0 && settings_.jitter == 0) return samples;
  resample(samples, last);
  return out_;
}

void Distortion::filter(std::span<float> samples) {
  for (float& sample : samples) {
    low_ += low_pace_ * (sample - low_);
    sample = static_cast<float>(low_ - baseline_);
    baseline_ += high_pace_ * (low_ - baseline_);
    // Left to fade for ever, these would become denormal numbers, which are very slow.
    if (std::abs(low_) + std::abs(baseline_) < 1e-30) low_ = baseline_ = 0;
  }
}

// The moment of the sent signal that arrives at this moment. Times must be asked in order.
double Distortion::sent_time(double received_time) {
  const double length = settings_.samples_per_symbol;
  const double time = (received_time - settings_.delay * length) * (1 + settings_.clock_ppm * 1e-6);
  if (settings_.jitter == 0 || time < 0) return time;
  // The signal is stretched evenly between the starts of symbols. The first one is on time.
  const auto next_start = [&] { return static_cast<double>(jittered_symbols_) + jitter_after_; };
  for (; next_start() * length <= time; ++jittered_symbols_) {
    jitter_before_ = std::exchange(jitter_after_, 0);
    noise_.add({&jitter_after_, 1}, static_cast<float>(settings_.jitter));
    jitter_after_ = std::clamp(jitter_after_, -0.45F, 0.45F);  // so that time never runs backwards
  }
  const double left = (next_start() - time / length) / (1 + jitter_after_ - jitter_before_);
  return (static_cast<double>(jittered_symbols_) - left) * length;
}

double Distortion::area_until(double time) const {
  const double place = std::clamp(time - static_cast<double>(first_area_), 0.0, static_cast<double>(areas_.size() - 1));
  const auto whole = static_cast<std::size_t>(place);
  return whole + 1 == areas_.size()
             ? areas_.back()
             : areas_[whole] + (areas_[whole + 1] - areas_[whole]) * (place - static_cast<double>(whole));
}

// Each new sample is the mean of the sent signal over its own time, as a converter would take it.
void Distortion::resample(std::span<const float> samples, bool last) {
  for (const float sample : samples) areas_.push_back(areas_.back() + sample);
  const auto available = static_cast<double>(first_area_ + areas_.size() - 1);
  out_.clear();
  while (last ? last_time_ < available : next_time_ <= available) {
    out_.push_back(static_cast<float>((area_until(next_time_) - area_until(last_time_)) / (next_time_ - last_time_)));
    last_time_ = std::exchange(next_time_, sent_time(static_cast<double>(++produced_ + 1)));
  }
  const auto done =
      static_cast<std::uint64_t>(std::clamp(last_time_, static_cast<double>(first_area_), available)) - first_area_;
  areas_.erase(areas_.begin(), areas_.begin() + static_cast<std::ptrdiff_t>(done));
  first_area_ += done;
}

}  // namespace linklab
