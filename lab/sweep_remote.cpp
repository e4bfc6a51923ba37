#include "sweep_remote.hpp"

#include <fmt/core.h>

#include <cmath>

#include "linklab/core/errors.hpp"
#include "linklab/link/transmitter.hpp"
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

// Each range of bursts is one transmission.
class RemoteRunner final : public BurstRunner {
 public:
  RemoteRunner(const PointSimulation& point, const Settings& channel, std::shared_ptr<Client> client)
      : point_(point),
        options_{wire::link_settings(point.link().options()), channel, point.stream(), point.link().options().files},
        client_(std::move(client)),
        transmitter_(point.link()) {}

  Counts run(Range bursts) override {
    Reception expected(point_.link(), point_.channel(), nullptr, point_.stream());
    client_->begin(options_);
    for (std::uint64_t index = bursts.begin; index < bursts.end; ++index) {
      point_.make_message(index, message_);
      const BurstHeader& header = transmitter_.begin_burst(index, message_);
      client_->send_header(header);
      expected.begin_burst(header);
      while (transmitter_.next_samples(block_, Client::best_block)) {
        client_->send_samples(block_);
        expected.push(block_);
      }
      expected.end_burst();
    }
    const Report report = client_->finish();
    refuse_other_channel(report, expected.report());
    return {.tally = report.tally};
  }

 private:
  const PointSimulation& point_;
  wire::Options options_;
  std::shared_ptr<Client> client_;
  Transmitter transmitter_;
  Bits message_;
  std::vector<float> block_;
};

}  // namespace

std::unique_ptr<BurstRunner> RemoteReceiver::make_runner(const PointSimulation& point, const Settings& channel) {
  return std::make_unique<RemoteRunner>(point, channel, idle_client());
}

std::shared_ptr<Client> RemoteReceiver::idle_client() {
  const std::scoped_lock lock(mutex_);
  for (const auto& client : clients_) {
    if (client.use_count() == 1) return client;
  }
  return clients_.emplace_back(std::make_shared<Client>(options_));
}

}  // namespace linklab
