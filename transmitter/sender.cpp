#include "sender.hpp"

#include <cmath>

#include "linklab/link/channel.hpp"
#include "linklab/link/energy.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/process/log.hpp"
#include "linklab/terminal/progress.hpp"
#include "remote_end.hpp"

namespace linklab {
namespace {

std::optional<double> sigma_asked_for(const Link& link, const Settings& channel) {
  const auto is_asked = [&](const OptionSpec& option) {
    return option.group == OptionSpec::noise && channel.contains(option.name);
  };
  if (std::ranges::none_of(channel_option_table(), is_asked)) return std::nullopt;
  return link_energy(link).sigma(parse_channel_options(channel).noise);
}

}  // namespace

Sender::Sender(const Link& link, const Settings& channel_request, Client& client, Outputs& outputs, PlotFile& plot_file)
    : link_(link),
      request_(parse_channel_options(channel_request)),
      sigma_(sigma_asked_for(link, channel_request)),
      options_(wire::options_for(link, channel_request)),
      client_(client),
      outputs_(outputs),
      plot_file_(plot_file) {}

Report Sender::send(MessageSource& source, TransmitterView* view) {
  TransmissionPlot plot(plot_file_, link_);
  Transmitter transmitter(link_, plot.transmitter_tap(view != nullptr ? view->tap() : nullptr));
  Progress progress("sending", source.size_bytes());
  bool begun = false;
  const auto begin = [&](const BurstLengths& first_burst) {
    if (std::exchange(begun, true)) return;
    require_sendable(source, first_burst);
    client_.begin(options_);
  };
  const auto on_burst = [&](const BurstHeader& header) {
    begin(header.lengths);
    if (view != nullptr) view->add_burst(header);
  };
  transmitter.send(source.feed(link_, std::bind_front(&Progress::advance, &progress)), client_,
                   {.block = Client::best_block,
                    .on_burst = on_burst,
                    .on_block = std::bind_front(&Outputs::write_sent_samples, &outputs_)});
  begin({});  // an empty message has no burst
  Report report = client_.finish();
  conclude(report, plot);
  return report;
}

Report Sender::exchange(MessageSource& source, ExchangeWatch& watch, FirstCopyView* layers) {
  TransmissionPlot plot(plot_file_, link_);
  Progress progress("sending", source.size_bytes());
  const MessageFeed rest = source.feed(link_, std::bind_front(&Progress::advance, &progress));

  // The first frame is made ahead, so that a line which cannot be sent leaves the connection as it was.
  Bits first, content;
  const bool has_frames = rest(0, first);
  if (link_.arq()) append_header(content, {});
  append(content, first);
  require_sendable(source, has_frames ? Transmitter(link_).begin_burst(0, content).lengths : BurstLengths());
  const auto feed = [&](std::uint64_t index, Bits& bits) {
    if (index > 0) return rest(index, bits);
    bits = first;
    return has_frames;
  };

  Sending sending{.block = Client::best_block, .on_block = std::bind_front(&Outputs::write_sent_samples, &outputs_)};
  if (layers != nullptr) sending.on_burst = std::bind_front(&FirstCopyView::add_sent, layers);
  Tap* const tap = plot.transmitter_tap(layers != nullptr ? layers->transmitter_tap() : nullptr);
  agreed_ = client_.propose({options_});
  Initiator initiator(link_, agreed_, watch.exchanging(source, tap, sending));
  RemoteEnd far_end(client_.conversation(), initiator.answers());
  const Summary summary = initiator.run(feed, far_end);
  Report report = client_.finish_with(summary);
  report.arq = summary.arq;
  progress.finish();
  conclude(report, plot);
  watch.finish(link_, report);
  return report;
}

void Sender::require_sendable(const MessageSource& source, const BurstLengths& first_burst) const {
  try {
    if (source.by_lines()) check_positions(request_, first_burst, link_.alphabet());
  } catch (const UsageError& error) {
    throw Unsendable(error.what());
  }
}

void Sender::conclude(const Report& report, TransmissionPlot& plot) {
  outputs_.commit();
  plot.write();
  if (sigma_ && std::abs(*sigma_ - report.sigma) > 1e-9 * report.sigma)
    log_info("the receiver's own noise level won over the one asked for");
}

}  // namespace linklab
