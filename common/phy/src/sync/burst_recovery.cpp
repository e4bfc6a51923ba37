#include <cmath>

#include "level_tracker.hpp"
#include "symbol_reader.hpp"
#include "tick_path.hpp"

namespace linklab {
namespace timing {
namespace {

// Three steps follow one another through the signal, block by block: the levels are estimated, the path of ticks is
// extended, and the symbols that it has settled are read.
class BurstRecovery final : public Recovery {
 public:
  explicit BurstRecovery(const RecoverySettings& settings)
      : three_levels_(settings.three_levels),
        filter_(settings, false),
        tracker_(three_levels_),
        path_(filter_.has_tones() ? tone_tick_cost : tick_cost) {}

  void push(std::span<const float> samples, RecoveredSymbols& out) override {
    filter_.push(samples, [&] { advance(std::numeric_limits<Tick>::max(), out); });
  }

  void finish(RecoveredSymbols& out) override {
    const Tick end = filter_.readings().end();
    signal_end_ = static_cast<double>(end - 1);
    filter_.coast((level_lead + path_lead + 3) * block);
    advance((end + block - 1) / block, out);
  }

  void skip(double samples) override { filter_.skip(samples); }

 private:
  static constexpr Tick block = LevelTracker::block;
  static constexpr Tick level_lead = 8;                       // blocks by which the levels look ahead of the path
  static constexpr Tick path_lead = 4;                        // and the path ahead of the symbols
  static constexpr double tick_cost = 4, tone_tick_cost = 8;  // the difference of two envelopes overstates its evidence
  static constexpr double drift_pace = 0.05;                  // from one block to the next

  // Blocks at and after `signal_blocks` lie beyond the signal's end, and say nothing of its levels.
  void advance(Tick signal_blocks, RecoveredSymbols& out) {
    while ((blocks_seen_ + 1) * block <= filter_.readings().end()) {
      if (blocks_seen_ < signal_blocks) tracker_.add_block(filter_.readings(), blocks_seen_ * block);
      if (++blocks_seen_ <= level_lead) continue;
      levels_.push(tracker_.levels());
      extend_path(levels_[levels_.end() - 1]);
      if (levels_.end() <= path_lead) continue;
      if (const auto drift = path_.settle((levels_.end() - path_lead) * block, ends_))
        path_.expect_drift(path_.drift() + (*drift - path_.drift()) * drift_pace);
      read_symbols(out);
    }
  }

  void extend_path(const Levels& now) {
    for (const Tick until = path_.end() + block; path_.end() < until;) {
      if (filter_.tones_are_blurred()) {
        path_.add(coherence_evidence(filter_.coherence(path_.end())));
        continue;
      }
      // A spike counts for no more than a strong symbol.
      const double height = std::min(std::abs(now.scaled(filter_.readings()[path_.end()])), 3.0);
      path_.add(now.clarity * (three_levels_ ? std::max(height - 0.5, 0.0) - 0.25 : height - 1));
    }
  }

  void read_symbols(RecoveredSymbols& out) {
    for (; next_ + smoothing + 1 < ends_.size(); ++next_) {
      const Levels& now = levels_[ends_[next_] / block];
      const double end = smoothed_end(ends_, next_, now.clarity), middle = end - ticks_per_symbol / 2.0;
      if (middle >= signal_end_) break;
      out.add(reader_.read(filter_, end, now, three_levels_), filter_.sample_at(middle));
    }
    drop_read_ends(ends_, next_);
    if (ends_.empty()) return;
    filter_.forget_before(ends_.front() - 4 * ticks_per_symbol);
    levels_.forget_before(ends_.front() / block);
  }

  bool three_levels_;
  MatchedFilter filter_;
  LevelTracker tracker_;
  TickPath path_;
  SymbolReader reader_;
  Recent<Levels> levels_;   // by block
  std::vector<Tick> ends_;  // of the symbols that are settled
  std::size_t next_ = 0;    // the first of them not yet read
  Tick blocks_seen_ = 0;
  double signal_end_ = std::numeric_limits<double>::infinity();
};

}  // namespace
}  // namespace timing

std::unique_ptr<Recovery> burst_recovery(const RecoverySettings& settings) {
  return std::make_unique<timing::BurstRecovery>(settings);
}

}  // namespace linklab
