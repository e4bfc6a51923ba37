#include <atomic>
#include <chrono>
#include <cmath>
#include <cstring>
#include <future>

#include "engines.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/energy.hpp"
#include "linklab/link/theory.hpp"
#include "statistics.hpp"
#include "symbol_counter.hpp"
#include "timed_engine.hpp"

namespace linklab {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

double ratio(std::uint64_t part, std::uint64_t whole) {
  return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

struct Abandoned : std::exception {};

// Bursts are run in chunks of a fixed size, and chunks in rounds. After each round, every process adds up all the
// chunks in order. So they all stop at the same burst, however the work was shared.
class PointRun {
 public:
  PointRun(const PointSimulation& point, const StopRule& rule, const Workers& workers)
      : point_(point),
        rule_(rule),
        workers_(workers),
        energy_(link_energy(point.link())),
        sigma_(energy_.sigma(point.channel().noise)),
        theory_(exact_error_rate(point.link(), point.channel(), sigma_)),
        frame_theory_(point.in_time() ? std::nullopt : exact_frame_error_rate(point.link(), point.channel(), sigma_)),
        max_bits_(point.max_bits(rule)),
        runners_(std::max(workers.threads, 1U)) {
    if (workers.make_runner) {
      make_runner_ = [&] { return workers.make_runner(point); };
    } else if (point.in_time()) {
      make_runner_ = [this] { return make_timed_runner(point_, energy_, max_bits_); };
    } else if (point.engine() == Engine::rare) {
      make_runner_ = rare_runners(point, energy_);
    } else {
      make_runner_ = [this] { return make_counting_runner(point_, energy_); };
    }
  }

  PointResult run() {
    for (Round round; true;) {
      round_start_ = Clock::now();
      std::vector<Counts> chunks = run_chunks(round.chunks);
      const Round mine{next_round_size(round.chunks, seconds_since(round_start_)), cancelled_, out_of_time()};
      round = share(mine, chunks);
      for (const Counts& chunk : chunks) {
        if (chunk.tally.bursts == 0) break;  // it was abandoned
        if (add_in_order(chunk)) return result();
      }
      if (round.cancelled || round.out_of_time) return result(round.cancelled);
      report_progress();
    }
  }

 private:
  static constexpr double round_seconds = 0.1;

  struct Round {
    std::uint64_t chunks = 1;  // for each process
    bool cancelled = false, out_of_time = false;
  };

  [[nodiscard]] unsigned processes() const { return workers_.cluster == nullptr ? 1 : workers_.cluster->size(); }

  // About half a millisecond of work, or more for a runner that has a connection to open.
  [[nodiscard]] std::uint64_t chunk_bursts() const {
    if (point_.in_time()) return 1;
    const Link& link = point_.link();
    const std::uint64_t cost = point_.engine() == Engine::waveform ? link.options().samples_per_symbol
                               : point_.engine() == Engine::rare   ? 100
                                                                   : 2;
    const std::uint64_t budget = workers_.make_runner ? 1 << 23 : 1 << 19;
    return std::max<std::uint64_t>(budget / (cost * (link.coded_size(link.burst_payload_bits()) + 256)), 1);
  }

  [[nodiscard]] bool out_of_time() const { return rule_.max_seconds > 0 && seconds_since(start_) >= rule_.max_seconds; }

  BurstRunner& runner(std::size_t thread) {
    if (!runners_[thread]) {
      runners_[thread] = make_runner_();
      runners_[thread]->checkpoint = [this, thread] { checkpoint(thread); };
    }
    return *runners_[thread];
  }

  // A round of ordinary length always finishes. A longer one gives up its bursts once the point is to end.
  void checkpoint(std::size_t thread) {
    if (!in_round_ || seconds_since(round_start_) < 2.5 * round_seconds) return;
    if (thread == 0) report_progress();
    if (cancelled_ || out_of_time()) throw Abandoned();
  }

  std::vector<Counts> run_chunks(std::uint64_t count) {
    const std::uint64_t size = chunk_bursts();
    const std::uint64_t first =
        total_.tally.bursts + (workers_.cluster == nullptr ? 0 : workers_.cluster->rank() * count * size);
    std::vector<Counts> chunks(count);
    std::atomic<std::uint64_t> next = 0;
    const auto work = [&](std::size_t thread) {
      try {
        for (std::uint64_t i = next++; i < count; i = next++)
          chunks[i] = runner(thread).run(range_at(first + i * size, size));
      } catch (const Abandoned&) {
        runners_[thread].reset();
      }
    };
    in_round_ = true;
    std::vector<std::future<void>> others;
    for (std::size_t thread = 1; thread < std::min<std::uint64_t>(runners_.size(), count); ++thread)
      others.push_back(std::async(std::launch::async, work, thread));
    work(0);
    for (auto& other : others) {
      while (other.wait_for(std::chrono::duration<double>(round_seconds)) != std::future_status::ready)
        report_progress();
      other.get();
    }
    in_round_ = false;
    return chunks;
  }

  // Rounds grow until they take a tenth of a second, but not far past where the point will probably end.
  [[nodiscard]] std::uint64_t next_round_size(std::uint64_t chunks, double seconds) const {
    const double longest = rule_.max_seconds > 0 ? std::min(round_seconds, rule_.max_seconds / 10) : round_seconds;
    double wanted = static_cast<double>(chunks) * std::min(4.0, longest / std::max(seconds, 1e-6));
    if (const double done = share_done(total_); done > 0) {
      const double left =
          static_cast<double>(total_.tally.bursts) * (1 / done - 1) / static_cast<double>(chunk_bursts() * processes());
      wanted = std::min(wanted, left - static_cast<double>(chunks) + 1);
    }
    return static_cast<std::uint64_t>(std::clamp(wanted, static_cast<double>(runners_.size()), 1e5));
  }

  // Gives every process all the chunks, and one plan for the next round.
  Round share(Round mine, std::vector<Counts>& chunks) const {
    if (workers_.cluster == nullptr) return mine;
    chunks = gathered(std::span<const Counts>(chunks));
    for (const Round& other : gathered(std::span<const Round>(&mine, 1))) {
      mine = {std::min(mine.chunks, other.chunks), mine.cancelled || other.cancelled,
              mine.out_of_time || other.out_of_time};
    }
    return mine;
  }

  template <class Plain>
  [[nodiscard]] std::vector<Plain> gathered(std::span<const Plain> mine) const {
    static_assert(std::is_trivially_copyable_v<Plain>);
    const auto bytes = workers_.cluster->all_gather(std::as_bytes(mine));
    std::vector<Plain> all(bytes.size() / sizeof(Plain));
    std::memcpy(static_cast<void*>(all.data()), bytes.data(), bytes.size());
    return all;
  }

  // Returns true once the point is over. Its last burst is then found within the chunk, by halving.
  bool add_in_order(Counts chunk) {
    const auto ends_point = [&](const Counts& more) { return share_done(Counts(total_) += more) >= 1; };
    const bool over = ends_point(chunk);
    for (std::uint64_t size = chunk.tally.bursts; over && size > 1;) {
      const Counts half = runner(0).run(range_at(total_.tally.bursts, size / 2));
      if (ends_point(half)) {
        size /= 2;
      } else {
        total_ += half;
        size -= size / 2;
      }
    }
    total_ += over && chunk.tally.bursts > 1 ? runner(0).run(range_at(total_.tally.bursts, 1)) : chunk;
    return over;
  }

  // By the rules that do not depend on the clock.
  [[nodiscard]] double share_done(const Counts& counts) const {
    const double by_bits = ratio(counts.tally.bits, max_bits_);
    if (point_.in_time()) {
      const double with_the_lost = ratio(counts.tally.frames_sent * point_.link().burst_payload_bits(), max_bits_);
      return std::max({by_bits, with_the_lost, timed_share_done(point_, sigma_, counts, rule_.max_errors)});
    }
    if (point_.engine() != Engine::rare) return std::max(by_bits, ratio(counts.tally.frames_lost(), rule_.max_errors));
    // The spread of a few weights says little, so the interval is not trusted before there are many.
    const double by_evidence = std::min(ratio(counts.tally.bursts, 100), ratio(counts.tally.bits, 200'000));
    const auto [low, high] = weighted_interval(counts);
    const double by_precision = high > low ? std::pow(rule_.precision * (high + low) / (high - low), 2) : 1;
    return std::max(by_bits, std::min(by_evidence, by_precision));
  }

  void report_progress() {
    if (!workers_.on_progress || cancelled_ || seconds_since(reported_) < 0.05) return;
    reported_ = Clock::now();
    const double by_time = rule_.max_seconds > 0 ? seconds_since(start_) / rule_.max_seconds : 0;
    cancelled_ = !workers_.on_progress(result(), std::min(std::max(share_done(total_), by_time), 1.0));
  }

  [[nodiscard]] PointResult result(bool cut_short = false) const {
    const Tally& tally = total_.tally;
    const NoiseLevel asked = point_.channel().noise;
    PointResult result{.engine = point_.engine(),
                       .tally = tally,
                       .sigma = sigma_,
                       .ebn0_db = energy_.ebn0_db(asked),
                       .snr_db = energy_.snr_db(asked),
                       .ber_theory = theory_,
                       .seconds = seconds_since(start_),
                       .cut_short = cut_short,
                       .fer_theory = frame_theory_};
    if (point_.in_time() && tally.bursts > 0) {
      add_line_figures(point_, energy_, total_, result);
      result.fer = ratio(tally.frames_lost(), tally.frames_sent);
    }
    if (tally.bits == 0) {
      result.ber = result.ber_raw = std::nan("");
      result.ber_high = 1;
      return result;
    }
    const std::uint64_t symbols = tally.samples / point_.link().options().samples_per_symbol;
    if (point_.engine() != Engine::rare) {
      std::tie(result.ber_low, result.ber_high) = counted_interval(
          tally, error_cluster(point_.link(), point_.channel(),
                               ratio(tally.bits, point_.in_time() ? tally.frames_sent : tally.bursts)));
      result.ber = ratio(tally.bit_errors, tally.bits);
      result.ber_raw = ratio(tally.raw_bit_errors, tally.raw_bits);
      result.fer = ratio(tally.frames_lost(), tally.frames_sent);
      if (total_.symbols > 0) result.ser = ratio(total_.symbol_errors, total_.symbols);
      if (symbols_are_raw_bits(point_)) result.ser = result.ber_raw;
      if (!point_.in_time()) result.goodput = ratio(tally.payload_bits_ok, symbols);
      return result;
    }
    const Counts::Weighted& weighted = total_.weighted;
    std::tie(result.ber_low, result.ber_high) = weighted_interval(total_);
    result.ber = weighted.bit_errors / weighted.bits;
    result.ber_raw = weighted.raw_bit_errors / weighted.bits * ratio(tally.bits, tally.raw_bits);
    // Only where each burst is one bare frame, and all its bits were scored, is a frame error simply any bit error.
    if (!point_.link().has_framing() && tally.frames_sent == tally.bursts &&
        !point_.link().modulation()->looks_back()) {
      result.fer = std::clamp(weighted.frame_errors / static_cast<double>(tally.bursts), 0.0, 1.0);
      result.goodput = (1 - *result.fer) * ratio(tally.bursts * point_.link().burst_payload_bits(), symbols);
    }
    return result;
  }

  const PointSimulation& point_;
  const StopRule& rule_;
  const Workers& workers_;
  Clock::time_point start_ = Clock::now(), reported_ = start_, round_start_ = start_;
  Energy energy_;
  double sigma_;
  std::optional<double> theory_, frame_theory_;
  std::uint64_t max_bits_;
  RunnerMaker make_runner_;
  std::vector<std::unique_ptr<BurstRunner>> runners_;
  Counts total_;
  std::atomic<bool> cancelled_ = false;
  bool in_round_ = false;
};

}  // namespace

PointResult run_point(const PointSimulation& point, const StopRule& rule, const Workers& workers) {
  return PointRun(point, rule, workers).run();
}

}  // namespace linklab
