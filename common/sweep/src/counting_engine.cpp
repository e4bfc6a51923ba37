#include <cmath>

#include "engines.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/energy.hpp"
#include "linklab/link/receiver.hpp"
#include "linklab/link/scorer.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/sweep/symbol_counter.hpp"

namespace linklab {
namespace {

// For the symbol engine, the channel is given points in place of samples.
ChannelOptions channel_for_engine(const PointSimulation& point, const Energy& energy) {
  ChannelOptions channel = point.channel();
  if (point.engine() == Engine::symbol)
    channel.noise = {NoiseLevel::sigma, point_sigma(point.link(), energy.sigma(channel.noise))};
  return channel;
}

class CountingRunner final : public BurstRunner {
 public:
  CountingRunner(const PointSimulation& point, const Energy& energy)
      : point_(point),
        channel_(channel_for_engine(point, energy), energy, point.stream()),
        transmitter_(point.link()),
        receiver_(point.link(), &channel_),
        symbols_(point, receiver_) {
    receiver_.set_checkpoint([this] { checkpoint(); });
  }

  Counts run(Range bursts) override {
    Counts counts;
    for (std::uint64_t index = bursts.begin; index < bursts.end; ++index) {
      point_.make_message(index, message_);
      const BurstHeader& header = transmitter_.begin_burst(index, message_);
      symbols_.begin_burst(transmitter_.chips());
      channel_.begin_burst(index);
      receiver_.begin_burst(index, header.lengths);
      point_.engine() == Engine::symbol ? carry_points() : carry_samples();
      score_burst(point_.link(), header, receiver_.end_burst(), score_);
      counts.tally += score_.tally;
      symbols_.end_burst(score_.tally, counts);
    }
    return counts;
  }

 private:
  static constexpr std::size_t piece = 4096;  // values; a piece stays in the nearest cache

  void carry_points() {
    while (transmitter_.next_points(block_, piece)) {
      receiver_.push_points(channel_.disturb(block_));
      if (block_.size() >= piece) checkpoint();
    }
    if (const auto rest = channel_.end_burst(); !rest.empty()) receiver_.push_points(rest);
  }

  void carry_samples() {
    while (transmitter_.next_samples(block_)) {
      receiver_.push_samples(channel_.disturb(block_));
      checkpoint();
    }
    if (const auto rest = channel_.end_burst(); !rest.empty()) receiver_.push_samples(rest);
  }

  const PointSimulation& point_;
  Channel channel_;
  Transmitter transmitter_;
  Receiver receiver_;
  SymbolCounter symbols_;
  Bits message_;
  std::vector<float> block_;
  Score score_;
};

}  // namespace

std::string why_not_symbols(const Link& link, const ChannelOptions& channel) {
  if (link.options().timing == Timing::recover) return "--timing recover reads the samples";
  for (const ActiveImpairment& active : impairments_of(channel)) {
    if (active.keeps() == Impairment::neither) return "--" + std::string(active.cause) + " acts on the samples";
  }
  if (!link.modulation()->carriers().orthogonal())
    return "the tones of " + link.modulation().spec + " are not orthogonal, so their correlators share noise";
  return "";
}

double point_sigma(const Link& link, double sigma) {
  return sigma / std::sqrt(link.modulation()->carriers().unit_energy);
}

std::unique_ptr<BurstRunner> make_counting_runner(const PointSimulation& point, const Energy& energy) {
  return std::make_unique<CountingRunner>(point, energy);
}

}  // namespace linklab
