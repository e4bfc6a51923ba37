#pragma once

#include <memory>
#include <span>

#include "linklab/net/address.hpp"
#include "linklab/wire/messages.hpp"

namespace linklab {

struct ClientOptions {
  Address address;
  Seconds connect_timeout{10};  // how long to keep trying
  Seconds reply_timeout{60};    // how long the receiver may take no samples, or owe a report
};

// A transmitter's connection, for any number of transmissions. Its calls block. While none is made, a thread of its
// own keeps the connection alive.
// Any call throws IoError if the connection fails, and UsageError if the receiver finds fault with the options.
// The connection is then of no more use.
class Client final : public BurstSink {
 public:
  static constexpr std::size_t best_block = wire::max_block_samples;  // fewer samples mean more system calls

  explicit Client(const ClientOptions& options);
  ~Client() override;

  // A transmission is begin(), then its bursts, then finish(). Only that waits for a reply.
  void begin(const wire::Options& options);
  void begin_burst(const BurstHeader& header) override;
  void push(std::span<float> samples) override;
  Report finish();

  // Throws if the receiver has gone away. It never waits, so it suits a transmitter that is waiting for its input.
  void check();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace linklab
