#include "sweep_remote.hpp"

#include <fmt/format.h>

#include <cmath>

#include "linklab/core/errors.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/sweep/symbol_counter.hpp"
#include "linklab/wire/link_settings.hpp"

namespace linklab {
namespace {

// A report does not tell of every channel option that the receiver may have set, so the counts are checked too.
void refuse_other_channel(const Report& theirs, const Report& ours) {
  std::string difference;
  if (theirs.seed != ours.seed) {
    difference = fmt::format("its seed is {}, not {}", theirs.seed, ours.seed);
  } else if (std::abs(theirs.sigma - ours.sigma) > 1e-9 * ours.sigma) {
    difference = fmt::format("its sigma is {:g}, not {:g}", theirs.sigma, ours.sigma);
  } else if (theirs.tally != ours.tally) {
    difference = "its counts are not those of the channel that was asked for";
  } else {
    return;
  }
  throw UsageError(fmt::format(
      "the receiver's own options override the sweep's channel: {}. Start linklab-rx without channel options.",
      difference));
}

}  // namespace

// Each range of bursts is one transmission. One that is left unfinished takes its connection with it.
class RemoteReceiver::Runner final : public BurstRunner {
 public:
  Runner(RemoteReceiver& receiver, const PointSimulation& point, const Settings& channel)
      : receiver_(receiver),
        point_(point),
        options_{wire::link_settings(point.link().options()), channel, point.stream(), point.link().options().files},
        transmitter_(point.link()) {}

  Counts run(Range bursts) override {
    std::unique_ptr<Client> client = receiver_.take_client();
    Reception expected(point_.link(), point_.channel(), nullptr, point_.stream());
    SymbolCounter symbols(point_, expected.receiver());
    Counts counts;
    client->begin(options_);
    for (std::uint64_t index = bursts.begin; index < bursts.end; ++index) {
      point_.make_message(index, message_);
      const BurstHeader& header = transmitter_.begin_burst(index, message_);
      client->send_header(header);
      expected.begin_burst(header);
      symbols.begin_burst(transmitter_.chips());
      while (transmitter_.next_samples(block_, Client::best_block)) {
        client->send_samples(block_);
        expected.push(block_);
        checkpoint();
      }
      symbols.end_burst(expected.end_burst().score.tally, counts);
    }
    const Report report = client->finish();
    receiver_.give_back(std::move(client));
    refuse_other_channel(report, expected.report());
    counts.tally = report.tally;
    return counts;
  }

 private:
  RemoteReceiver& receiver_;
  const PointSimulation& point_;
  wire::Options options_;
  Transmitter transmitter_;
  Bits message_;
  std::vector<float> block_;
};

std::unique_ptr<BurstRunner> RemoteReceiver::make_runner(const PointSimulation& point, const Settings& channel) {
  return std::make_unique<Runner>(*this, point, channel);
}

std::unique_ptr<Client> RemoteReceiver::take_client() {
  const std::scoped_lock lock(mutex_);
  if (idle_.empty()) return std::make_unique<Client>(options_);
  std::unique_ptr<Client> client = std::move(idle_.back());
  idle_.pop_back();
  return client;
}

void RemoteReceiver::give_back(std::unique_ptr<Client> client) {
  const std::scoped_lock lock(mutex_);
  idle_.push_back(std::move(client));
}

}  // namespace linklab
