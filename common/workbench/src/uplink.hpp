#pragma once

#include <mutex>
#include <optional>
#include <stop_token>

#include "http.hpp"
#include "linklab/net/client.hpp"
#include "news.hpp"
#include "scene.hpp"

namespace linklab {

// The transmitter window's connection to its receiver. Its news is {"connected": bool, "reason": text}.
class Uplink {
 public:
  Uplink(ClientOptions options, News& news);

  // Notices soon when the receiver goes away, and when it is back.
  void watch(const std::stop_token& stop);

  // Sends the message that a request's parameters give. Throws UsageError, and IoError if the receiver is away.
  Transmission send(const Settings& params);

 private:
  void use_client(const std::function<void(Client&)>& use);
  void announce(bool connected, std::string_view reason);

  ClientOptions options_;
  News& news_;
  std::mutex mutex_;  // guards the rest
  std::optional<Client> client_;
  std::optional<bool> was_connected_;
};

}  // namespace linklab
