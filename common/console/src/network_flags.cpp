#include "linklab/console/flags.hpp"

namespace linklab {

FlagGroup connect_flags() {
  return {"Connection",
          {{"connect", "HOST:PORT", "The receiver's address.", "127.0.0.1:7110"},
           {"connect-timeout", "S", "How many seconds to keep trying to connect.", "10"},
           {"reply-timeout", "S", "How many seconds a connected receiver may take to respond.", "60"}}};
}

FlagGroup listen_flags() {
  return {
      "Server",
      {{"listen", "HOST:PORT", "Where to listen. Port 0 picks a free one.", "127.0.0.1:7110"},
       {"once", "", "Serve one transmitter, then exit with its status."},
       {"max-connections", "N", "How many transmitters to serve at once. More are refused.", "256"},
       {"idle-timeout", "S",
        "How many seconds to wait for each network message. A transmitter that waits for its input stays connected.",
        "30"},
       {"memory-budget", "MIB", "The memory for all connections together, in MiB.", "2048"}}};
}

}  // namespace linklab
