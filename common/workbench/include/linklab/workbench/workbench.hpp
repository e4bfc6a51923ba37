#pragma once

#include <memory>

#include "linklab/input/arguments.hpp"
#include "linklab/net/client.hpp"
#include "linklab/net/server.hpp"

namespace linklab {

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

  // Wraps a transmission's observer, so that the window shows the transmission too. It never waits for a browser.
  std::unique_ptr<TransmissionObserver> record(const Address& peer, const Link& link,
                                               std::unique_ptr<TransmissionObserver> observer);

  // Returns on SIGINT or SIGTERM. Meanwhile a transmitter's window keeps in touch with its receiver.
  void serve_until_stopped();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace linklab
