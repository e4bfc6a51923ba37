#include <cmath>

#include "level_tracks.hpp"
#include "tick_path.hpp"

namespace linklab {
namespace timing {
namespace {

// The steps are those of a burst, but each symbol takes its levels, its clock's rate and its echoes from its own track.
class PacketRecovery final : public Recovery {
 public:
  PacketRecovery(const RecoverySettings& settings, Gaps gaps)
      : three_levels_(settings.three_levels),
        gaps_(three_levels_ || settings.tones ? Gaps::none : gaps),
        filter_(settings, true),
        tracks_(filter_, three_levels_, gaps_ == Gaps::at_silence ? Line::falls_silent : Line::anything),
        path_(tick_cost) {}

  void push(std::span<const float> samples, RecoveredSymbols& out) override {
    filter_.push(samples, [&] { advance(out); });
  }

  void finish(RecoveredSymbols& out) override {
    signal_end_ = filter_.readings().end() - 1;
    filter_.coast(LevelTracks::lead + path_lead + 4 * block);
    advance(out);
  }

  void skip(double samples) override { filter_.skip(samples); }

 private:
  static constexpr Tick block = 16 * ticks_per_symbol;
  static constexpr double tick_cost = 5.5;
  static constexpr double silence = 0.35;       // of the amplitude
  static constexpr Tick path_lead = 4 * block;  // by which the path looks ahead of the symbols

  void advance(RecoveredSymbols& out) {
    while (path_.end() + block + LevelTracks::lead <= filter_.readings().end()) {
      // The last windows reach a little past the end, so that even the shortest signal has one.
      tracks_.advance(std::min(path_.end() + block + LevelTracks::lead, signal_end_ + block + LevelTracks::hop));
      for (const Tick until = path_.end() + block; path_.end() < until;) {
        if (path_.end() % LevelTracks::hop == 0) expect_drift(tracks_.near(path_.end()));
        path_.add(evidence_at(path_.end()));
      }
      if (path_.end() <= path_lead) continue;
      path_.settle(path_.end() - path_lead, ends_);
      read_symbols(out);
    }
  }

  void expect_drift(std::span<Track* const> near) {
    constexpr double most = 0.05 * ticks_per_symbol;
    const double drift = near.empty() ? 0 : std::clamp(near.front()->drift.value(), -most, most);
    if (drift != path_.drift()) path_.expect_drift(drift);
    clearest_ = 1;
    for (const Track* track : near) clearest_ = std::max(clearest_, track->levels().clarity);
  }

  // An edge also passes the middle level, but does not stay there as silence does.
  [[nodiscard]] bool falls_silent(const Levels& levels, Tick end) const {
    const auto is_silent = [&](Tick tick) { return std::abs(levels.scaled(filter_.readings()[tick])) < silence; };
    return gaps_ == Gaps::at_silence && is_silent(end) && is_silent(end - 4) && is_silent(end + 4);
  }

  double evidence_at(Tick end) {
    if (filter_.tones_are_blurred()) return coherence_evidence(filter_.coherence(end));
    const Track* const track = tracks_.track_of(end, nullptr);
    if (track == nullptr) return 0;
    const Levels& levels = track->levels();
    if (falls_silent(levels, end)) return -1;
    const auto evidence = [&](View view) {
      const double scaled = levels.scaled(filter_.readings(view)[end]);
      if (three_levels_) return -levels.clarity * std::min(misfit(scaled, true), 1.0) / 2;
      // In noise a larger reading is better timed, up to what the noise can explain. Tones ripple even without any.
      const double spread = std::sqrt(track->blur()) - (filter_.has_tones() ? 0.13 : 0),
                   peak = 1 + 3 * std::max(spread, 0.0);
      const bool is_difference = filter_.has_tones() && view == View::whole;
      const double height = is_difference ? std::min(std::abs(scaled), peak) : peak - std::abs(std::abs(scaled) - peak);
      return std::max(levels.clarity * (height - 1), -25.0);
    };
    // Something loud beside a packet may spoil the whole of its first symbol, and leave the middle.
    const double best = track->view() == View::middle ? std::max(evidence(View::whole), evidence(View::middle) - 3)
                                                      : evidence(track->view());
    // A blurred track explains an edge of a clean packet too, and must not make that timing look good.
    return levels.clarity < clearest_ ? best - 3 * std::log(clearest_ / levels.clarity) : best;
  }

  double level_of(Track& track, double end) {
    if (track.view() != View::whole) return track.scaled(filter_, std::llround(end));
    return track.reader.read(filter_, end, track.levels(), three_levels_);
  }

  // Whether the symbols from this one on, forwards or backwards, are no part of the track's packet.
  [[nodiscard]] bool lies_outside(const Track* track, std::size_t symbol, std::ptrdiff_t way) const {
    if (track == nullptr || !track->is_signal()) return false;
    const auto misfit_at = [&](std::ptrdiff_t steps) {
      const auto at = std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(symbol) + steps * way, 0);
      return std::min(misfit(track->scaled(filter_, ends_[static_cast<std::size_t>(at)]), false), 1.0);
    };
    if (misfit_at(0) < 0.5 || misfit_at(-1) >= 0.5) return false;
    // The clock may slip in a silence, so it is looked for between two symbols.
    if (falls_silent(track->levels(), ends_[symbol] + way * ticks_per_symbol / 2)) return true;
    double squares = 0, misfits = 0;
    for (std::ptrdiff_t steps = 0; steps < 6; ++steps) {
      squares += misfit_at(steps) * misfit_at(steps);
      misfits += misfit_at(steps) >= 0.5 ? 1 : 0;
    }
    return misfits >= 2 && squares > 40 * track->blur();
  }

  // The clock's rate shows in the time from edge to edge. A tone has edges too, but all its runs are alike.
  void learn_drift(std::size_t symbol, double level) {
    const int sign = three_levels_ && std::abs(level) < 0.5 ? 0 : level > 0 ? 1 : -1;
    if (std::exchange(run_.sign, sign) != sign && symbol > 0) {
      run_.alike = run_.symbols == run_.symbols_before ? run_.alike + 1 : 0;
      const auto near = tracks_.near(ends_[symbol]);
      const auto length = static_cast<double>(run_.symbols);
      if (!near.empty() && run_.symbols <= 8 && run_.alike < 6) {
        near.front()->drift.add(static_cast<double>(ends_[symbol - 1] - run_.begin) / length - ticks_per_symbol, length,
                                1 - length / 320);
      }
      run_.begin = ends_[symbol - 1];
      run_.symbols_before = std::exchange(run_.symbols, 0);
    }
    ++run_.symbols;
  }

  void read_symbols(RecoveredSymbols& out) {
    for (; next_ + smoothing + 1 < ends_.size(); ++next_) {
      Track* const track = tracks_.track_of(ends_[next_], before_);
      // The ripple of tones is like noise, however clean they are.
      const double end = smoothed_end(ends_, next_,
                                      track == nullptr      ? 1e9
                                      : filter_.has_tones() ? 0
                                                            : track->levels().clarity);
      const double middle = end - ticks_per_symbol / 2.0;
      if (middle >= static_cast<double>(signal_end_)) break;
      if (gaps_ != Gaps::none && next_ > 0 && (lies_outside(before_, next_, 1) || lies_outside(track, next_ - 1, -1)))
        out.add(0, filter_.sample_at(end - ticks_per_symbol));
      const double level = track == nullptr ? 0 : level_of(*track, end);
      out.add(level, filter_.sample_at(middle));
      learn_drift(next_, level);
      before_ = track;
    }
    drop_read_ends(ends_, next_);
    if (ends_.empty()) return;
    filter_.forget_before(ends_.front() - 4 * ticks_per_symbol);
    tracks_.forget_before(ends_.front());
  }

  struct Run {
    int sign = 0;
    Tick begin = 0, symbols = 0, symbols_before = 0, alike = 0;
  };

  bool three_levels_;
  Gaps gaps_;
  MatchedFilter filter_;
  LevelTracks tracks_;
  TickPath path_;
  std::vector<Tick> ends_;         // of the symbols that are settled
  std::size_t next_ = 0;           // the first of them not yet read
  const Track* before_ = nullptr;  // of the symbol before that
  Run run_;
  double clearest_ = 1;  // of the tracks near the path's end
  Tick signal_end_ = std::numeric_limits<Tick>::max() / 2;
};

}  // namespace
}  // namespace timing

std::unique_ptr<Recovery> packet_recovery(const RecoverySettings& settings, Gaps gaps) {
  return std::make_unique<timing::PacketRecovery>(settings, gaps);
}

}  // namespace linklab
