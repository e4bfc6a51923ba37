#include "send_command.hpp"

#include <unistd.h>

#include <algorithm>

#include "linklab/cli/network_flags.hpp"
#include "linklab/cli/results.hpp"
#include "linklab/input/link_files.hpp"
#include "linklab/link/warnings.hpp"
#include "linklab/process/log.hpp"
#include "sender.hpp"

namespace linklab {
namespace {

constexpr std::chrono::milliseconds check_period{100};  // how soon a lost receiver is noticed while input is awaited

ExitStatus send_and_show(Sender& sender, MessageSource& source, const Link& link, const Arguments& arguments,
                         const Outputs& outputs) {
  std::optional<TransmitterView> view;
  if (shows_layers(arguments, outputs)) view.emplace(link, source.form());
  const Report report = sender.send(source, view ? &*view : nullptr);
  print_report(report, {link, sender.request(), true}, arguments, outputs, [&](view::Page& page) {
    if (view) view->show(page);
  });
  return exit_status(report);
}

ExitStatus exchange_and_show(Sender& sender, MessageSource& source, const Link& link, const Arguments& arguments,
                             Outputs& outputs, PlotFile& diagram) {
  ExchangeWatch watch(arguments, outputs, diagram);
  FirstCopyView layers(link);
  const Report report = sender.exchange(source, watch, arguments.is_on("layers") ? &layers : nullptr);
  print_report(report, {link, sender.agreed()}, arguments, outputs, [&](view::Page& page) {
    layers.show(page);
    watch.show(page, report);
  });
  return exit_status(report);
}

}  // namespace

ExitStatus transmit_all(const Arguments& arguments) {
  // Whatever can be wrong here is found before the receiver is troubled.
  const Link link(load_link_options(arguments));
  const ChannelOptions channel = parse_channel_options(arguments.channel_settings());
  ClientOptions options = client_options(arguments);
  options.duplex = needs_two_stations(arguments, link, channel);
  if (options.duplex) arq_rules(link, channel);
  auto source = MessageSource::named_by(arguments, link);
  if (!source && arguments.caller() != nullptr)
    throw UsageError("no message. Give some text, or --hex, --bits or --file.");
  const bool typed = !source && isatty(STDIN_FILENO) != 0;
  // A script pairs each line that it pipes in with one report.
  if (!source) source.emplace(MessageSource::lines_of(InputFile("-"), arguments.is_on("json") && !typed));
  Outputs outputs(arguments, link.options());
  PlotFile plot_file(arguments), diagram(arguments, "diagram");

  std::ranges::for_each(warnings_for(link, channel), log_warning);
  Client client(options);
  source->while_waiting(check_period, [&] { client.check(); });
  if (typed) log_info("connected to " + options.address.text() + ". Type a line to send it; Ctrl-D ends.");

  if (source->by_lines() && !typed)
    log_warning(
        "each line of standard input is sent alone, without its line end. To send it byte for byte, give --file -");
  Sender sender(link, arguments.channel_settings(), client, outputs, plot_file);
  ExitStatus worst = ExitStatus::done;
  while (source->next_message()) {
    try {
      worst = std::max(worst, options.duplex ? exchange_and_show(sender, *source, link, arguments, outputs, diagram)
                                             : send_and_show(sender, *source, link, arguments, outputs));
    } catch (const Unsendable& error) {
      log_warning(std::string("this line was not sent: ") + error.what());
      for (Bits rest; source->next_burst(rest, link.burst_payload_bits());) {
      }
      worst = ExitStatus::bad_usage;
    }
  }
  return worst;
}

Command send_command() {
  return {
      .name = "linklab-tx",
      .summary =
          "Encodes a message, shows each layer, sends it to linklab-rx, and prints the receiver's report. With no "
          "message, it sends each line of standard input as it comes. Channel options are a request: the receiver's "
          "own win.",
      .operand = "text",
      .groups = {message_flags(),
                 link_flags(),
                 channel_flags(),
                 arq_flags(),

                 connect_flags(),

                 {"Output",
                  {samples_out_flag(), plot_flag(), plot_style_flag(), events_flag(), diagram_flag(), layers_flag(),
                   quiet_flag()}}},
      .examples = {{"Send a word to a receiver on this machine:", "linklab-tx Hello"},
                   {"Ask for noise, and correct the damage:",
                    "linklab-tx --edc crc32+hamming74 --ebn0 10 --seed 1 Hello"},
                   {"Send lost frames again:", "linklab-tx --arq selective-repeat --ebn0 11 --file photo.jpg"},
                   {"Type lines, and watch each one go:", "linklab-tx --line-code manchester --modulation fsk"},
                   {"Type and send in a browser:", "linklab-tx --web"},
                   {"Send a file to another host, for a script:",
                    "linklab-tx --connect rx:7110 --file photo.jpg --json"}},
      .run = transmit_all,
  };
}

}  // namespace linklab
