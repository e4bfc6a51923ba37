#pragma once

#include <memory>

#include "linklab/input/arguments.hpp"
#include "linklab/link/reception.hpp"
#include "linklab/net/client.hpp"
#include "linklab/net/server.hpp"

namespace linklab {

// Keeps one transmission for a receiver's window, in bounded memory. It never waits for a browser.
struct WindowRecorder {
  static constexpr std::uint64_t memory_bytes = 16 << 20;

  Tap* tap;  // it lasts as long as these two
  std::function<void(const BurstHeader&, const BurstOutcome&)> add_burst;
  std::function<void(const Report&)> finish;
};

// A program's window: a web page, and the server behind it. It logs its address, and serves from threads of its own
// until it is destroyed. The message, link and channel among the arguments are what the page begins with.
// The constructors throw UsageError and IoError.
class Workbench {
 public:
  // Both ends, and the labs.
  Workbench(const Address& address, const Arguments& arguments);
  // The transmitter's window, which sends to this receiver and no other.
  Workbench(const Address& address, const Arguments& arguments, const ClientOptions& receiver);
  // The window of this receiver, which shows what record() was given.
  Workbench(const Address& address, const Arguments& arguments, const Server& receiver);
  ~Workbench();

  // Only for a receiver's window.
  WindowRecorder record(const Address& peer, const Link& link, const Settings& channel);

  // Returns on SIGINT or SIGTERM. Meanwhile a transmitter's window keeps in touch with its receiver.
  void serve_until_stopped();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace linklab
