#include <iostream>

#include "commands.hpp"
#include "inputs.hpp"
#include "linklab/cli/outputs.hpp"
#include "linklab/cli/plot.hpp"
#include "linklab/cli/results.hpp"
#include "linklab/input/link_files.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/process/log.hpp"
#include "linklab/terminal/progress.hpp"
#include "linklab/terminal/receiver_view.hpp"
#include "linklab/terminal/transmitter_view.hpp"

namespace linklab {
namespace {

struct BothViews {
  BothViews(const Link& link, MessageForm form) : down(link, form), up(link, form) {}

  TransmitterView down;
  ReceiverView up;
};

Report carry(MessageSource& source, const Link& link, const ChannelOptions& channel, Outputs& outputs, BothViews* views,
             TransmissionPlot& plot) {
  Transmitter transmitter(link, plot.transmitter_tap(views ? views->down.tap() : nullptr));
  Reception reception(link, channel, plot.receiver_tap(views ? views->up.tap() : nullptr));
  const auto size_bits = source.size_bits();
  Progress progress("sending", size_bits ? std::optional(*size_bits / 8) : std::nullopt);

  Bits message;
  std::vector<float> samples;
  for (std::uint64_t index = 0; source.next_burst(message, link.burst_payload_bits()); ++index) {
    const BurstHeader& header = transmitter.begin_burst(index, message);
    if (views) views->down.add_burst(header);
    reception.begin_burst(header);
    while (transmitter.next_samples(samples)) {
      outputs.write_samples(reception.push(samples));
    }
    const Reception::Outcome outcome = reception.end_burst();
    outputs.write_payload(outcome.delivered);
    if (views) views->up.add_burst(header, outcome);
    progress.advance(message.size() / 8);
  }
  return reception.report();
}

ExitStatus run_both_ends(const Arguments& arguments) {
  const Link link(load_link_options(arguments));
  const ChannelOptions channel = parse_channel_options(arguments.channel_settings());
  MessageSource source = required_message(arguments, link);
  std::ranges::for_each(link.warnings(), log_warning);
  Outputs outputs(arguments, link.options());
  PlotFile plot_file(arguments);
  TransmissionPlot plot(plot_file, link);
  const auto views = shows_layers(arguments, outputs) ? std::make_unique<BothViews>(link, source.form()) : nullptr;

  const Report report = carry(source, link, channel, outputs, views.get(), plot);
  outputs.commit();
  plot.write(channel, report);
  warn_of_gaps(report, outputs, arguments.is_on("json"));
  print_report(report, {channel}, arguments, outputs, [&](view::Page& page) {
    views->down.show(page);
    views->up.show(page, report);
  });
  return exit_status(report);
}

}  // namespace

Command run_command() {
  return {
      .name = "run",
      .summary =
          "Sends a message through the channel, and shows every layer at both ends. It gives the same report "
          "as linklab-tx and linklab-rx, with no socket.",
      .operand = "text",
      .groups = {message_flags(), link_flags(), channel_flags(),
                 FlagGroup{"Output",
                           {output_flag(), samples_out_flag(), plot_flag(), plot_style_flag(), missing_flag(),
                            layers_flag(), quiet_flag()}}},
      .examples = {{"Send text through noise:", "linklab run --ebn0 9 --seed 1 Hello"},
                   {"Watch Hamming correct a flipped bit:", "linklab run --edc crc32+hamming74 --flip 20 Hello"},
                   {"Carry a file, for a script:", "linklab run --file in.bin --output out.bin --snr 0 --json"}},
      .run = run_both_ends,
  };
}

}  // namespace linklab
