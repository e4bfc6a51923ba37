#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "linklab/link/link.hpp"
#include "linklab/link/report.hpp"

// One point of a sweep: a link at one noise level, run on random payloads until a rule stops it.
namespace linklab {

enum class Engine : std::uint8_t {
  automatic,  // symbol where that is statistically the same as waveform, else waveform
  waveform,   // every sample
  symbol,     // noise at the correlators' outputs
  rare,       // importance sampling
};

std::string_view engine_name(Engine engine);
Engine parse_engine(std::string_view name);  // throws UsageError

// A point ends with the first burst, in burst order, after which one of these holds. 0 means no limit.
struct StopRule {
  std::uint64_t max_errors = 200;              // frame errors; the rare engine makes errors on purpose, and ignores it
  std::optional<std::uint64_t> max_bits = {};  // the default depends on the engine: see PointSimulation::max_bits()
  double max_seconds = 0;
  double precision = 0.02;  // for the rare engine: the 95% interval's half-width, as a share of the estimate
};

// What some bursts came to. It is plain data, and adds up.
struct Counts {
  Tally tally;
  // The rare engine's sums over bursts, each burst weighed by how much rarer than drawn it really is.
  struct Weighted {
    double bits = 0, bit_errors = 0, bit_error_squares = 0, raw_bit_errors = 0, frame_errors = 0;
  } weighted;

  std::uint64_t symbols = 0, symbol_errors = 0;  // the rare engine counts none

  // A point that runs in time counts whole messages as its bursts. The spread of their times gives its intervals.
  LineCounts line = {};
  double useful_squares = 0, elapsed_squares = 0, useful_by_elapsed = 0;

  Counts& operator+=(const Counts& other);
};

struct PointResult {
  Engine engine = Engine::waveform;
  Tally tally;  // for the rare engine, what was simulated: its errors are far more common than the rates say
  double sigma = 0, ebn0_db = 0, snr_db = 0;
  double ber = 0, ber_low = 0, ber_high = 0;  // with a 95% interval; NaN from 0 to 1 if no burst was finished
  double ber_raw = 0;                         // before correction
  std::optional<double> ber_theory;
  std::optional<double> fer;      // frames lost over frames sent
  std::optional<double> goodput;  // payload bits delivered whole, for each symbol sent
  double seconds = 0;
  bool cut_short = false;          // by the caller, so it is not the point's result
  std::optional<double> ser = {};  // the share of symbols that the demodulator decided wrongly

  // Where it ran in time: the figures of the long run, with a 95% interval.
  std::optional<ArqReport> arq = {};
  double utilisation_low = 0, utilisation_high = 0;

  std::optional<double> fer_theory = {};
};

// Runs bursts on one thread. A burst's counts depend only on its index.
class BurstRunner {
 public:
  virtual ~BurstRunner() = default;
  virtual Counts run(Range bursts) = 0;

  // A runner calls this between the pieces of a long burst. It throws when the burst is no longer wanted, and the
  // runner is then destroyed.
  std::function<void()> checkpoint = [] {};
};

// A point, checked and ready to run. Making one is quick, so a sweep can check all its points before it runs any.
class PointSimulation {
 public:
  // The channel must have a seed. Throws UsageError, also where the engine cannot do this link well, and says why.
  // With `in_time`, it runs between two stations even if no option asks for that.
  PointSimulation(const LinkOptions& link, ChannelOptions channel, Engine engine = Engine::automatic,
                  const Registry& registry = builtin_registry(), bool in_time = false);

  [[nodiscard]] const Link& link() const { return *link_; }
  [[nodiscard]] const ChannelOptions& channel() const { return channel_; }
  [[nodiscard]] Engine engine() const { return engine_; }  // never automatic
  [[nodiscard]] bool in_time() const { return in_time_; }

  // It follows from the link and the noise level, so a point gives the same counts in any sweep with the same seed.
  [[nodiscard]] std::uint64_t stream() const { return stream_; }

  // The rule's limit, or by default as many bits as take a few seconds.
  [[nodiscard]] std::uint64_t max_bits(const StopRule& rule) const;

  // The random payloads of one burst.
  void make_message(std::uint64_t burst, Bits& message) const;

 private:
  std::shared_ptr<const Link> link_;
  ChannelOptions channel_;
  Engine engine_;
  std::uint64_t stream_;
  bool in_time_;
};

// Several processes that run the same points together, as under MPI. Each calls run_point() with the same arguments.
class Cluster {
 public:
  virtual ~Cluster() = default;
  [[nodiscard]] virtual unsigned rank() const = 0;
  [[nodiscard]] virtual unsigned size() const = 0;

  // Every process gives as many bytes, and each gets all of them, in the order of the ranks.
  virtual std::vector<std::byte> all_gather(std::span<const std::byte> mine) = 0;
};

struct Workers {
  unsigned threads = 1;        // in this process
  Cluster* cluster = nullptr;  // optional

  // In place of the engine's own runner, such as one that sends its bursts to a receiver. Each thread gets one.
  std::function<std::unique_ptr<BurstRunner>(const PointSimulation&)> make_runner = {};

  // Called some ten times a second on the calling thread, with the result so far and the share of the point that is
  // probably done. If it returns false in any process, the point is cut short.
  std::function<bool(const PointResult& so_far, double share_done)> on_progress = {};
};

// One seed gives the same result for any number of threads and processes, unless max_seconds ends it.
PointResult run_point(const PointSimulation& point, const StopRule& rule = {}, const Workers& workers = {});

}  // namespace linklab
