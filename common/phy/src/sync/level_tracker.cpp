#include "level_tracker.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace linklab::timing {
namespace {

constexpr double memory = 0.97;  // of the estimates, from one block to the next
constexpr double clearest = 50;  // a clean block counts for no more than this
constexpr std::size_t block_symbols = LevelTracker::block / ticks_per_symbol;

using Symbols = std::array<double, block_symbols>;

// The block's symbols at the phase where they stand furthest from the centre.
Symbols at_best_phase(const Recent<float>& readings, Tick begin, double centre) {
  Symbols best{}, symbols{};
  double most = -1;
  for (Tick phase = 0; phase < ticks_per_symbol; ++phase) {
    double energy = 0;
    for (std::size_t i = 0; i < block_symbols; ++i) {
      symbols[i] = readings[begin + phase + static_cast<Tick>(i) * ticks_per_symbol] - centre;
      energy += symbols[i] * symbols[i];
    }
    if (energy > most) best = symbols;
    most = std::max(most, energy);
  }
  return best;
}

}  // namespace

// Three-level codes carry no DC. With two levels, the middle of each large step is the centre, whatever the data.
double LevelTracker::centre_of(const Recent<float>& readings, Tick begin) {
  Mean centre;
  for (Tick tick = std::max(begin, ticks_per_symbol + ticks_per_symbol / 2); tick < begin + block; ++tick) {
    const double now = readings[tick], before = readings[tick - ticks_per_symbol],
                 squared_step = (now - before) * (now - before);
    centre.add((now + before) / 2, three_levels_ ? 1 : squared_step * squared_step);
  }
  if (!three_levels_) return centre.value(centre_.value());
  centre_.add(centre.value(), 1, 0.99);
  return centre_.value();
}

void LevelTracker::add_block(const Recent<float>& readings, Tick begin) {
  const double centre = centre_of(readings, begin);
  const Symbols symbols = at_best_phase(readings, begin, centre);
  const double peak = std::abs(std::ranges::max(symbols, {}, [](double value) { return std::abs(value); }));
  double amplitude = three_levels_ ? 0.8 * peak : 0;
  for (int pass = 0; pass < (three_levels_ ? 2 : 1); ++pass) {
    Mean marks;
    for (const double value : symbols) marks.add(std::abs(value), std::abs(value) >= amplitude / 2 ? 1 : 0);
    amplitude = marks.value();
  }
  // Rounding alone leaves steps this small in a steady signal.
  if (amplitude <= 1e-5 * std::abs(centre) || amplitude < 1e-20) return;

  double blur = 0, changes = 0, before = 0;
  for (std::size_t i = 0; i < block_symbols; ++i) {
    const double scaled = symbols[i] / amplitude;
    const double level = three_levels_ && std::abs(scaled) < 0.5 ? 0 : std::copysign(1.0, scaled);
    blur += (scaled - level) * (scaled - level) / block_symbols;
    changes += i > 0 && level != before ? 1 : 0;
    before = level;
  }
  // Three levels fit plain noise rather well, so there the size of the marks counts too.
  const double weight =
      std::pow(std::min(changes, 8.0) / std::max(blur, 1 / clearest), 2) * (three_levels_ ? std::pow(amplitude, 2) : 1);
  if (!three_levels_) centre_.add(centre, weight, memory);
  amplitude_.add(amplitude, weight, memory);
  blur_.add(blur, weight, memory);
}

Levels LevelTracker::levels() const {
  return {centre_.value(), amplitude_.value(1), 1 / std::max(blur_.value(1), 1 / clearest)};
}

}  // namespace linklab::timing
