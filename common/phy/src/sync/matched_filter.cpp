#include "matched_filter.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "linklab/core/complex.hpp"

namespace linklab::timing {
namespace {

// The neighbours count for less, since a real radio turns the phase a little.
constexpr double neighbour_weight = 0.6;

// An instrument marks an overload with a huge sample, which would swamp the running sums for good.
constexpr float overload = 1e12F;

using Complex = std::complex<double>;

double size_of(Complex value) { return std::sqrt(value.real() * value.real() + value.imag() * value.imag()); }

}  // namespace

MatchedFilter::MatchedFilter(const RecoverySettings& settings, bool in_recording)
    : has_tones_(settings.tones.has_value()),
      in_recording_(in_recording),
      samples_per_tick_(settings.samples_per_symbol / ticks_per_symbol) {
  if (settings.tones) {
    for (std::size_t tone = 0; tone < 2; ++tone) {
      turn_per_tick_.at(tone) = 2 * std::numbers::pi * settings.tones->at(tone) / ticks_per_symbol;
      turns_.at(tone) = std::polar(1.0, -turn_per_tick_.at(tone) / samples_per_tick_);
      phasors_.at(tone) =
          std::polar(1.0, -turn_per_tick_.at(tone) / samples_per_tick_ / 2);  // a sample stands at its middle
    }
    // A recording's offset may jump, so it is followed within a few cycles.
    offset_pace_ = std::ranges::min(*settings.tones) / (in_recording ? 2 : 16) / settings.samples_per_symbol;
    const double turn = std::numbers::pi * ((*settings.tones)[1] - (*settings.tones)[0]);
    const double leak = std::abs(std::sin(turn) / turn);
    contrast_ = (1 - leak) / (1 + leak);
    are_blurred_ = std::abs(turn) < 0.95 * std::numbers::pi && std::ranges::min(*settings.tones) < 0.7;
    // Further apart, a small error in timing would turn one tone's phase too far against the other's.
    reads_neighbours_ = std::abs((*settings.tones)[1] - (*settings.tones)[0]) < 1.2;
  }
  energies_.push(0);
  add_tick({});
}

void MatchedFilter::add_samples(std::span<const float> samples) {
  double next_tick = static_cast<double>(sums_.end()) * samples_per_tick_;
  for (const float raw : samples) {
    const double sample = std::abs(raw) < overload ? raw : 0;
    Sums part{sample};
    double energy_part = 0;
    if (has_tones_) {
      // A tone of fractional cycles would take an offset for signal.
      offset_ += offset_pace_ * (sample - offset_);
      if (std::abs(offset_) < 1e-30) offset_ = 0;
      part = {phasors_[0] * (sample - offset_), phasors_[1] * (sample - offset_)};
      energy_part = (sample - offset_) * (sample - offset_);
      phasors_ = {times(phasors_[0], turns_[0]), times(phasors_[1], turns_[1])};
    }
    const auto start = static_cast<double>(samples_seen_++);
    for (; next_tick <= start + 1; next_tick = static_cast<double>(sums_.end()) * samples_per_tick_) {
      if (are_blurred_) energies_.push(energy_ + energy_part * (next_tick - start));
      add_tick({total_[0] + part[0] * (next_tick - start), total_[1] + part[1] * (next_tick - start)});
    }
    energy_ += energy_part;
    total_ = {total_[0] + part[0], total_[1] + part[1]};
  }
}

void MatchedFilter::coast(Tick ticks) {
  const Tick last = sums_.end() - 1;
  const Complex step = has_tones_ || last == 0 ? 0
                                               : (sums_[last][0] - sums_[last - ticks_per_symbol / 2][0]) /
                                                     static_cast<double>(std::min(last, ticks_per_symbol / 2));
  for (Tick tick = 1; tick <= ticks; ++tick) {
    if (are_blurred_) energies_.push(energy_);
    add_tick({sums_[last][0] + step * static_cast<double>(tick), sums_[last][1]});
  }
}

void MatchedFilter::add_tick(const Sums& sums) {
  const Tick tick = sums_.end();
  sums_.push(sums);
  const Sums& before = sums_[tick - ticks_per_symbol];
  // The first symbol's readings stand on what there is of it.
  const auto covered = static_cast<double>(std::clamp<Tick>(tick, 1, ticks_per_symbol));
  const auto add = [&](View view, double sum, double ticks) {
    readings_[static_cast<std::size_t>(view)].push(static_cast<float>(sum / (ticks * samples_per_tick_)));
  };
  if (has_tones_) {
    const double of_0 = 2 * size_of(sums[0] - before[0]), of_1 = 2 * size_of(sums[1] - before[1]);
    add(View::whole, of_1 - of_0, covered);
    if (!in_recording_) return;
    add(View::tone_of_1, of_1, covered);
    add(View::tone_of_0, -of_0, covered);
    return;
  }
  add(View::whole, (sums[0] - before[0]).real(), covered);
  if (!in_recording_) return;
  constexpr Tick margin = ticks_per_symbol / 4;
  const Tick from = std::max<Tick>(tick - 3 * margin, 0), to = std::max(tick - margin, std::min(tick, margin));
  add(View::middle, (sums_[to][0] - sums_[from][0]).real(), static_cast<double>(std::max<Tick>(to - from, 1)));
}

void MatchedFilter::skip(double samples) {
  skips_.push_back({static_cast<double>(sums_.end()), skips_.back().samples + samples});
}

double MatchedFilter::sample_at(double tick) const {
  return tick * samples_per_tick_ + std::prev(std::ranges::upper_bound(skips_, tick, {}, &Skip::tick))->samples;
}

double MatchedFilter::reading_of(const Sums& symbol) const {
  return has_tones_ ? 2 * (size_of(symbol[1]) - size_of(symbol[0])) : symbol[0].real();
}

Complex MatchedFilter::sum_at(double tick, std::size_t tone) const {
  const double within = std::clamp(tick, 0.0, static_cast<double>(sums_.end() - 1));
  const auto whole = std::min(static_cast<Tick>(within), sums_.end() - 2);
  return sums_[whole][tone] + (sums_[whole + 1][tone] - sums_[whole][tone]) * (within - static_cast<double>(whole));
}

double MatchedFilter::read(double begin, double end) const {
  begin = std::max(begin, 0.0);
  return reading_of({sum_at(end, 0) - sum_at(begin, 0), sum_at(end, 1) - sum_at(begin, 1)}) /
         ((end - begin) * samples_per_tick_);
}

std::array<double, 2> MatchedFilter::fits_with_neighbours(double end, double lean) const {
  const double begin = end - ticks_per_symbol;
  const std::array edges = {begin - ticks_per_symbol, begin, end, end + ticks_per_symbol};
  // A radio passes one tone louder than the other, so each is scaled to the same height first.
  const double twist = std::clamp(lean, -0.6, 0.6);
  const std::array gains = {1 / (1 - twist), 1 / (1 + twist)};
  const auto part = [&](std::size_t symbol, std::size_t tone) {
    return gains.at(tone) * (sum_at(edges.at(symbol + 1), tone) - sum_at(edges.at(symbol), tone));
  };
  // How the phase of the tone for 0, against its own clock, becomes that of the tone for 1 at an edge.
  const auto handover = [&](double edge) { return std::polar(1.0, (turn_per_tick_[0] - turn_per_tick_[1]) * edge); };
  const std::array handovers = {handover(edges[1]), handover(edges[2])};
  const auto neighbour = [&](std::size_t side, std::size_t tone, std::size_t middle_tone) {
    const Complex sum = part(2 * side, tone);
    return tone == middle_tone ? sum : times(sum, tone == 0 ? handovers.at(side) : std::conj(handovers.at(side)));
  };

  std::array<double, 2> best{};
  for (std::size_t tone = 0; tone < 2; ++tone) {
    const Complex middle = part(1, tone);
    const std::array before = {neighbour(0, 0, tone), neighbour(0, 1, tone)},
                     after = {neighbour(1, 0, tone), neighbour(1, 1, tone)};
    for (const Complex one : before) {
      for (const Complex other : after)
        best.at(tone) = std::max(best.at(tone), size_of(middle + neighbour_weight * (one + other)));
    }
  }
  return best;
}

double MatchedFilter::read_with_neighbours(double end, double lean) const {
  const std::array best = fits_with_neighbours(end, lean);
  return 2 * (best[1] - best[0]) / (ticks_per_symbol * samples_per_tick_);
}

double MatchedFilter::coherence(Tick end) const {
  double loudness = 1e-30;
  for (Tick tick = end - ticks_per_symbol; tick <= end + ticks_per_symbol; tick += ticks_per_symbol) {
    const double energy = energies_[tick] - energies_[tick - ticks_per_symbol];
    loudness += (tick == end ? 1 : neighbour_weight) *
                std::sqrt(std::max(energy, 0.0) * ticks_per_symbol * samples_per_tick_ / 2);
  }
  return std::ranges::max(fits_with_neighbours(static_cast<double>(end), 0)) / loudness;
}

void MatchedFilter::forget_before(Tick tick) {
  sums_.forget_before(tick);
  if (are_blurred_) energies_.forget_before(tick);
  for (Recent<float>& readings : readings_) readings.forget_before(std::min(tick, readings.end() - 1));
  while (skips_.size() > 1 && skips_[1].tick < static_cast<double>(tick)) skips_.pop_front();
  skips_.front().tick = -1e300;
}

}  // namespace linklab::timing
