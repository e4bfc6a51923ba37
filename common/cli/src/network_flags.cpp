#include "linklab/cli/network_flags.hpp"

namespace linklab {
namespace {

constexpr double longest_wait = 86400;  // seconds

}  // namespace

FlagGroup connect_flags() {
  return {"Connection",
          {{"connect", "HOST:PORT", "The receiver's address.", "127.0.0.1:7110"},
           {"connect-timeout", "S", "How many seconds to keep trying to connect.", "10"},
           {"reply-timeout", "S", "How many seconds a connected receiver may take to respond.", "60"}}};
}

ClientOptions client_options(const Arguments& arguments) {
  return {.address = parse_connect_address("--connect", arguments.text("connect")),
          .connect_timeout = Seconds(arguments.real("connect-timeout", 0, longest_wait)),
          .reply_timeout = Seconds(arguments.real("reply-timeout", 0.1, longest_wait))};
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

ServerOptions server_options(const Arguments& arguments) {
  return {.address = parse_listen_address("--listen", arguments.text("listen")),
          .max_connections = arguments.whole("max-connections", 1, 65536),
          .idle_timeout = Seconds(arguments.real("idle-timeout", 0.1, longest_wait)),
          .memory_budget = arguments.whole("memory-budget", 1, 1 << 20) << 20,
          .once = arguments.is_on("once"),
          .stop_on_signals = true};
}

FlagGroup window_flags(std::string default_address) {
  return {"Window",
          {{"web",
            "[HOST:PORT]",
            "Serve this end's window as a web page, until stopped. Port 0 picks a free one.",
            std::move(default_address),
            {},
            Flag::optional_value}}};
}

}  // namespace linklab
