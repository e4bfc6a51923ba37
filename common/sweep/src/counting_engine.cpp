#include "engines.hpp"
#include "linklab/core/levels.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/bare_link.hpp"
#include "linklab/link/reception.hpp"
#include "symbol_counter.hpp"

namespace linklab {
namespace {

class CountingRunner final : public BurstRunner {
 public:
  CountingRunner(const PointSimulation& point, const Energy& energy)
      : point_(point),
        as_points_(point.engine() == Engine::symbol),
        transmitter_(point.link()),
        reception_(
            point.link(), point.channel(),
            {.stream = point.stream(),
             .as_points = as_points_,
             .scores_only = &energy,
             .on_burst = [this](const BurstHeader&, const BurstOutcome& outcome) { tally_ += outcome.score.tally; }}),
        symbols_(point, reception_.receiver()) {
    reception_.receiver().set_checkpoint([this] { checkpoint(); });
  }

  Counts run(Range bursts) override {
    constexpr std::size_t piece = 4096;  // values; a piece stays in the nearest cache
    const auto check_long_burst = [this](std::span<const float> block) {
      if (block.size() >= piece) checkpoint();
    };
    send_bursts(point_, bursts, transmitter_, reception_,
                {.block = as_points_ ? piece : Sending::default_block,
                 .as_points = as_points_,
                 .on_burst = [this](const BurstHeader&) { symbols_.expect(transmitter_.chips()); },
                 .on_block = check_long_burst});
    reception_.flush();
    return symbols_.take_counts(std::exchange(tally_, {}));
  }

 private:
  const PointSimulation& point_;
  bool as_points_;
  Transmitter transmitter_;
  Reception reception_;
  SymbolCounter symbols_;
  Tally tally_;
};

class BareRunner final : public BurstRunner {
 public:
  BareRunner(const PointSimulation& point, const Energy& energy)
      : point_(point), link_(point.link(), point.channel(), energy, point.stream()) {}

  Counts run(Range bursts) override {
    const std::size_t width = point_.link().modulation()->constellation().bits_per_symbol;
    const bool counts_symbols = !symbols_are_raw_bits(point_);
    Counts counts;
    for (std::uint64_t index = bursts.begin; index < bursts.end; ++index) {
      point_.make_message(index, message_);
      link_.send(index, message_, counts.tally);
      if (!counts_symbols) continue;
      counts.symbols += divide_up(link_.sent_chips().size(), width);
      counts.symbol_errors += count_symbol_errors(link_.sent_chips(), link_.decided_chips(), width);
    }
    return counts;
  }

 private:
  const PointSimulation& point_;
  BareLink link_;
  Bits message_;
};

}  // namespace

std::string why_not_symbols(const Link& link, const ChannelOptions& channel) {
  if (link.options().timing == Timing::recover) return "--timing recover reads the samples";
  for (const ActiveImpairment& active : impairments_of(channel)) {
    if (active.keeps() == Impairment::neither) return "--" + std::string(active.cause) + " acts on the samples";
  }
  const Carriers& carriers = link.modulation()->carriers();
  if (link.equaliser()) return "--equaliser reads the matched filter";
  if (!path_keeps_points(link, usual_path(channel)))
    return "the symbols of " + link.modulation().spec + " overlap, so each feels its neighbours' gains";
  if (!carriers.orthogonal() && carriers.pulse) return "the pulses spread into their neighbours";
  if (!carriers.orthogonal())
    return "the tones of " + link.modulation().spec + " are not orthogonal, so their correlators share noise";
  return "";
}

void send_bursts(const PointSimulation& point, Range bursts, Transmitter& transmitter, BurstSink& sink, Sending how) {
  const auto feed = [&](std::uint64_t index, Bits& message) {
    if (index < bursts.end) point.make_message(index, message);
    return index < bursts.end;
  };
  how.first_index = bursts.begin;
  transmitter.send(feed, sink, how);
}

std::unique_ptr<BurstRunner> make_counting_runner(const PointSimulation& point, const Energy& energy) {
  if (point.engine() == Engine::symbol && BareLink::fits(point.link(), point.channel()))
    return std::make_unique<BareRunner>(point, energy);
  return std::make_unique<CountingRunner>(point, energy);
}

}  // namespace linklab
