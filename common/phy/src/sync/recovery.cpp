#include "linklab/phy/recovery.hpp"

#include <cmath>

#include "echo_canceller.hpp"
#include "level_tracker.hpp"
#include "linklab/core/bits.hpp"
#include "matched_filter.hpp"
#include "tick_path.hpp"

namespace linklab {

using timing::LevelTracker;
using timing::Tick;
using timing::ticks_per_symbol;

// Three steps follow one another through the signal, block by block: the levels are estimated, the path of ticks is
// extended, and the symbols that it has settled are read.
struct ClockRecovery::State {
  static constexpr Tick level_lead = 8;                       // blocks by which the levels look ahead of the path
  static constexpr Tick path_lead = 4;                        // and the path ahead of the symbols
  static constexpr std::size_t smoothing = 12;                // symbols on each side, in noise
  static constexpr double tick_cost = 4, tone_tick_cost = 8;  // the difference of two envelopes overstates its evidence
  static constexpr double silence = 0.35;

  explicit State(const RecoverySettings& its_settings)
      : settings(its_settings),
        filter(settings),
        tracker(settings.three_levels),
        path(settings.tones ? tone_tick_cost : tick_cost) {}

  // Blocks at and after `signal_blocks` lie beyond the signal's end, and say nothing of its levels.
  void advance(Tick signal_blocks, RecoveredSymbols& out) {
    while ((blocks_seen + 1) * LevelTracker::block <= filter.readings().end()) {
      if (blocks_seen < signal_blocks) tracker.add_block(filter.readings(), blocks_seen * LevelTracker::block);
      if (++blocks_seen <= level_lead) continue;
      levels.push(tracker.levels());
      extend_path(levels[levels.end() - 1]);
      if (levels.end() <= path_lead) continue;
      path.settle((levels.end() - path_lead) * LevelTracker::block, ends);
      read_symbols(out);
    }
  }

  void extend_path(const timing::Levels& now) {
    for (const Tick until = path.end() + LevelTracker::block; path.end() < until;) {
      // A spike counts for no more than a strong symbol.
      const auto height_at = [&](Tick offset) {
        return std::min(std::abs(now.scaled(filter.readings()[path.end() + offset])), 3.0);
      };
      const double height = height_at(0);
      double evidence = settings.three_levels ? std::max(height - 0.5, 0.0) - 0.25 : height - 1;
      // An edge also passes the middle level, but does not stay there.
      if (settings.finds_silence && std::max({height_at(-4), height, height_at(4)}) < silence) evidence = 0;
      path.add(now.clarity * evidence);
    }
  }

  // Where a symbol ends, between the ticks. In noise, its neighbours' ends are averaged in.
  [[nodiscard]] double end_of(std::size_t symbol, const timing::Levels& now) const {
    const std::size_t reach = now.clarity > 25 ? 0 : std::min({smoothing, symbol, ends.size() - 1 - symbol});
    double sum = 0;
    for (std::size_t i = symbol - reach; i <= symbol + reach; ++i) sum += static_cast<double>(ends[i]);
    return sum / static_cast<double>(2 * reach + 1);
  }

  [[nodiscard]] double level_ending_at(double end, const timing::Levels& now) const {
    const double begin = end - ticks_per_symbol;
    if (!filter.reads_neighbours()) return now.scaled(filter.read(begin, end));
    return filter.read_with_neighbours({begin - ticks_per_symbol, begin, end, end + ticks_per_symbol},
                                       now.centre / now.amplitude) /
           now.amplitude;
  }

  // Slow edges spread a symbol beyond its own time. A window with sloping sides then gathers more of it.
  double without_echoes(double end, double level, const timing::Levels& now) {
    const double plain = plain_echoes.cancel(level, level_ending_at(end + ticks_per_symbol, now));
    constexpr double slope = 3.3;  // ticks
    const auto wide_level = [&](double at) {
      return (level_ending_at(at - slope, now) + level_ending_at(at + slope, now)) / 2;
    };
    const double wide = wide_echoes.cancel(wide_level(end), wide_level(end + ticks_per_symbol));
    return plain_echoes.leak() > 0.07 ? wide : plain;
  }

  void read_symbols(RecoveredSymbols& out) {
    for (; next + smoothing + 1 < ends.size(); ++next) {
      const timing::Levels& now = levels[ends[next] / LevelTracker::block];
      const double end = end_of(next, now), middle = end - ticks_per_symbol / 2.0;
      if (middle >= signal_end) break;
      double level = level_ending_at(end, now);
      if (!settings.three_levels && !settings.tones && !settings.finds_silence) {
        level = without_echoes(end, level, now);
      }
      if (settings.finds_silence) {
        const bool quiet = std::abs(level) < silence;
        if (quiet && (was_quiet || std::abs(level_ending_at(static_cast<double>(ends[next + 1]), now)) < silence))
          level = 0;
        was_quiet = quiet;
      }
      out.levels.push_back(static_cast<float>(level));
      out.instants.push_back(middle * filter.samples_per_tick());
    }
    const std::size_t done = next - std::min(next, smoothing);
    ends.erase(ends.begin(), ends.begin() + static_cast<std::ptrdiff_t>(done));
    next -= done;
    if (ends.empty()) return;
    filter.forget_before(ends.front() - 4 * ticks_per_symbol);
    levels.forget_before(ends.front() / LevelTracker::block);
  }

  const RecoverySettings& settings;
  timing::MatchedFilter filter;
  LevelTracker tracker;
  timing::TickPath path;
  timing::EchoCanceller plain_echoes, wide_echoes;
  timing::Recent<timing::Levels> levels;  // by block
  std::vector<Tick> ends;                 // of the symbols that are settled
  std::size_t next = 0;                   // the first of them not yet read
  Tick blocks_seen = 0;
  double signal_end = std::numeric_limits<double>::infinity();
  bool was_quiet = false;
};

ClockRecovery::ClockRecovery(const RecoverySettings& settings)
    : settings_(settings), state_(std::make_unique<State>(settings_)) {}

ClockRecovery::~ClockRecovery() = default;

void ClockRecovery::push(std::span<const float> samples, RecoveredSymbols& out) {
  const auto piece_size = static_cast<std::uint64_t>(64 * settings_.samples_per_symbol) + 1;
  while (!samples.empty()) {
    const auto piece = at_most(samples, piece_size);
    state_->filter.push(piece);
    state_->advance(std::numeric_limits<Tick>::max(), out);
    samples = samples.subspan(piece.size());
  }
}

void ClockRecovery::finish(RecoveredSymbols& out) {
  const Tick end = state_->filter.readings().end();
  state_->signal_end = static_cast<double>(end - 1);
  state_->filter.coast((State::level_lead + State::path_lead + 3) * LevelTracker::block);
  state_->advance(static_cast<Tick>(divide_up(static_cast<std::uint64_t>(end), LevelTracker::block)), out);
  state_ = std::make_unique<State>(settings_);
}

}  // namespace linklab
