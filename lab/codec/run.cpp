
#include "commands.hpp"
#include "inputs.hpp"
#include "linklab/cli/caller.hpp"
#include "linklab/cli/exchange_watch.hpp"
#include "linklab/cli/outputs.hpp"
#include "linklab/cli/plot.hpp"
#include "linklab/cli/results.hpp"
#include "linklab/input/link_files.hpp"
#include "linklab/link/reception.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/link/warnings.hpp"
#include "linklab/process/log.hpp"
#include "linklab/terminal/exchange_view.hpp"
#include "linklab/terminal/first_copy_view.hpp"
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

// --samples-out holds the noisy samples here, so only a caller sees the clean ones.
std::function<void(std::span<const float>)> watcher_of_sent_samples(const Arguments& arguments) {
  return arguments.caller() != nullptr ? arguments.caller()->on_sent_samples : nullptr;
}

Report carry(const Arguments& arguments, MessageSource& source, const Link& link, const ChannelOptions& channel,
             Outputs& outputs, BothViews* views, TransmissionPlot& plot) {
  const auto show_sent = [&](const BurstHeader& header) {
    if (views) views->down.add_burst(header);
  };
  const auto deliver = [&](const BurstHeader& header, const BurstOutcome& outcome) {
    outputs.write_payload(outcome.delivered);
    if (views) views->up.add_burst(header, outcome);
  };
  Transmitter transmitter(link, plot.transmitter_tap(views ? views->down.tap() : callers_tap(arguments)));
  Reception reception(link, channel,
                      {.tap = plot.receiver_tap(views ? views->up.tap() : callers_tap(arguments)),
                       .on_noisy_block = std::bind_front(&Outputs::write_noisy_samples, &outputs),
                       .on_burst = deliver});
  Progress progress("sending", source.size_bytes());
  transmitter.send(source.feed(link, std::bind_front(&Progress::advance, &progress)), reception,
                   {.on_burst = show_sent, .on_block = watcher_of_sent_samples(arguments)});
  return reception.finish();
}

ExitStatus run_two_stations(const Arguments& arguments, MessageSource& source, const Link& link,
                            const ChannelOptions& channel, Outputs& outputs, TransmissionPlot& plot) {
  PlotFile diagram(arguments, "diagram");
  ExchangeWatch watch(arguments, outputs, diagram);
  FirstCopyView layers(link);
  const bool has_layers = arguments.is_on("layers");
  const Exchanging how = watch.exchanging(
      source, plot.transmitter_tap(has_layers ? layers.transmitter_tap() : callers_tap(arguments)),
      {.on_burst = std::bind_front(&FirstCopyView::add_sent, &layers), .on_block = watcher_of_sent_samples(arguments)});
  const Responding far_how{{.tap = plot.receiver_tap(has_layers ? layers.receiver_tap() : callers_tap(arguments)),
                            .on_noisy_block = std::bind_front(&Outputs::write_noisy_samples, &outputs),
                            .on_burst = std::bind_front(&FirstCopyView::add_received, &layers)},
                           std::bind_front(&Outputs::write_payload, &outputs)};
  Progress progress("sending", source.size_bytes());
  const Report report =
      exchange(link, channel, source.feed(link, std::bind_front(&Progress::advance, &progress)), how, far_how);
  progress.finish();
  outputs.commit();
  plot.write(channel, report);
  watch.finish(link, report);
  warn_of_gaps(report, outputs, arguments.is_on("json"));
  print_report(report, {link, channel}, arguments, outputs, [&](view::Page& page) {
    if (has_layers) layers.show(page);
    watch.show(page, report);
    show_delivered(page, report, source.form());
  });
  return exit_status(report);
}

ExitStatus run_both_ends(const Arguments& arguments) {
  const Link link(load_link_options(arguments));
  const ChannelOptions channel = parse_channel_options(arguments.channel_settings());
  MessageSource source = required_message(arguments, link);
  std::ranges::for_each(warnings_for(link, channel), log_warning);
  Outputs outputs(arguments, link.options());
  PlotFile plot_file(arguments);
  TransmissionPlot plot(plot_file, link);
  if (needs_two_stations(arguments, link, channel))
    return run_two_stations(arguments, source, link, channel, outputs, plot);
  const auto views = shows_layers(arguments, outputs) ? std::make_unique<BothViews>(link, source.form()) : nullptr;

  const Report report = carry(arguments, source, link, channel, outputs, views.get(), plot);
  outputs.commit();
  plot.write(channel, report);
  warn_of_gaps(report, outputs, arguments.is_on("json"));
  print_report(report, {link, channel}, arguments, outputs, [&](view::Page& page) {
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
      .groups = {message_flags(), link_flags(), channel_flags(), arq_flags(),
                 FlagGroup{"Output",
                           {output_flag(), samples_out_flag(), plot_flag(), plot_style_flag(), events_flag(),
                            diagram_flag(), missing_flag(), layers_flag(), quiet_flag()}}},
      .examples =
          {{"Send text through noise:", "linklab run --ebn0 9 --seed 1 Hello"},
           {"Watch Hamming correct a flipped bit:", "linklab run --edc crc32+hamming74 --flip 20 Hello"},
           {"Lose a frame, and watch it go again:",
            "linklab run --arq go-back-n:window=3 --max-payload 2 --propagation 0.2 --lose-frames 1 'Hello, link!'"},
           {"Carry a file, for a script:", "linklab run --file in.bin --output out.bin --snr 0 --json"}},
      .run = run_both_ends,
  };
}

}  // namespace linklab
