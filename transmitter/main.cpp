#include <algorithm>

#include "linklab/cli/exchange_watch.hpp"
#include "linklab/cli/network_flags.hpp"
#include "linklab/cli/results.hpp"
#include "linklab/cli/tunnel.hpp"
#include "linklab/input/link_files.hpp"
#include "linklab/link/warnings.hpp"
#include "linklab/process/log.hpp"
#include "linklab/process/signals.hpp"
#include "linklab/sim/live_link.hpp"
#include "linklab/wire/options.hpp"
#include "linklab/workbench/workbench.hpp"
#include "send_command.hpp"

namespace linklab {
namespace {

ExitStatus carry_ip(const Arguments& arguments) {
  refuse_flags_beside_tun(arguments);
  const Link link(load_link_options(arguments));
  const ChannelOptions request = parse_channel_options(arguments.channel_settings());
  check_live_options(link, request);
  ClientOptions options = client_options(arguments);
  options.duplex = true;
  std::ranges::for_each(warnings_for(link, request), log_warning);
  TunInterface interface(arguments.text("tun"));
  Client client(options);
  const ChannelOptions channel = client.propose({wire::options_for(link, arguments.channel_settings()), true});
  catch_stop_signals();
  log_info("interface " + interface.name() + " is up");
  const TunnelEnd end = carry_packets(interface, client.conversation(), link, channel, true, arguments);
  client.conversation().leave(wire::End{});
  log_info("stopped");
  return end == TunnelEnd::gave_up ? ExitStatus::damaged : ExitStatus::done;
}

// A message on the command line is sent first, as without a window.
ExitStatus serve_window(const Arguments& arguments) {
  if (needs_two_stations(arguments, Link(load_link_options(arguments)),
                         parse_channel_options(arguments.channel_settings())))
    throw UsageError("the window of --web sends one way only. Leave it out, or open the ARQ lab of `linklab serve`.");
  Workbench window(parse_listen_address("--web", arguments.text("web")), arguments, client_options(arguments));
  try {
    const Interruptible interruptible;  // the window would hold a signal back until the message has gone
    if (std::ranges::any_of(message_flags().flags, [&](const Flag& flag) { return arguments.has(flag.name); }))
      transmit_all(arguments);
  } catch (const IoError& error) {
    log_warning(error.what());
  }
  window.serve_until_stopped();
  return ExitStatus::done;
}

Command transmitter_command() {
  Command command = send_command();
  const auto connection = std::ranges::find(command.groups, connect_flags().title, &FlagGroup::title);
  command.groups.insert(command.groups.insert(connection, tunnel_flags()) + 2, window_flags("127.0.0.1:7111"));
  command.run = [](const Arguments& given) {
    return given.has("tun") ? carry_ip(given) : given.has("web") ? serve_window(given) : transmit_all(given);
  };
  return command;
}

}  // namespace
}  // namespace linklab

int main(int argc, char** argv) { return linklab::run_program(linklab::transmitter_command(), argc, argv); }
