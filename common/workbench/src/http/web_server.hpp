#pragma once

#include <memory>

#include "event_stream.hpp"
#include "http.hpp"
#include "linklab/net/address.hpp"

namespace linklab {

// Answers HTTP from the routes, and streams the events at /api/events. Each connection has a thread of its own.
class WebServer {
 public:
  // It serves from here on, until it is destroyed or SIGINT or SIGTERM comes. Throws IoError.
  WebServer(const Address& address, const Routes& routes, EventStream& events);
  ~WebServer();

  [[nodiscard]] Address address() const;  // with the real port

  void wait_for_signal();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace linklab
