#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "linklab/net/client.hpp"
#include "linklab/sweep/point.hpp"

namespace linklab {

// The linklab-rx of `sweep --connect`. Each runner borrows a connection, which lasts from point to point.
class RemoteReceiver {
 public:
  explicit RemoteReceiver(ClientOptions options) : options_(std::move(options)) {}

  // `channel` is the point's own, as settings. Any thread may call it. Throws IoError.
  // The runner throws UsageError if the receiver does not use that channel.
  std::unique_ptr<BurstRunner> make_runner(const PointSimulation& point, const Settings& channel);

 private:
  class Runner;

  std::unique_ptr<Client> take_client(const LinkOptions& link);
  void give_back(std::unique_ptr<Client> client);

  ClientOptions options_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Client>> idle_;
  bool asked_ = false, has_own_channel_ = true;  // with one, every count is checked here
};

}  // namespace linklab
