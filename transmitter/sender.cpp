#include "sender.hpp"

#include <cmath>

#include "linklab/link/energy.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/process/log.hpp"
#include "linklab/terminal/progress.hpp"

namespace linklab {
namespace {

bool overrode_noise(const Link& link, const ChannelOptions& request, const Settings& asked, const Report& report) {
  const auto is_asked = [&](const OptionSpec& option) {
    return option.group == OptionSpec::noise && asked.contains(option.name);
  };
  return std::ranges::any_of(channel_option_table(), is_asked) &&
         std::abs(link_energy(link).sigma(request.noise) - report.sigma) > 1e-9 * report.sigma;
}

}  // namespace

Report Sender::send(MessageSource& source, TransmitterView* view) {
  TransmissionPlot plot(plot_file_, link_);
  Transmitter transmitter(link_, plot.transmitter_tap(view != nullptr ? view->tap() : nullptr));
  const auto size_bits = source.size_bits();
  Progress progress("sending", size_bits ? std::optional(*size_bits / 8) : std::nullopt);

  const bool empty = !source.next_burst(bits_, link_.burst_payload_bits());
  const BurstHeader* header = &transmitter.begin_burst(0, bits_);
  try {
    if (source.by_lines()) check_positions(request_, header->lengths, link_.alphabet());
  } catch (const UsageError& error) {
    throw Unsendable(error.what());
  }

  client_.begin(options_);
  while (!empty) {
    if (view != nullptr) view->add_burst(*header);
    client_.send_header(*header);
    while (transmitter.next_samples(block_, Client::best_block)) {
      outputs_.write_samples(block_);
      client_.send_samples(block_);
    }
    progress.advance(bits_.size() / 8);
    if (!source.next_burst(bits_, link_.burst_payload_bits())) break;
    header = &transmitter.begin_burst(header->index + 1, bits_);
  }
  Report report = client_.finish();
  outputs_.commit();
  plot.write();
  if (overrode_noise(link_, request_, options_.channel, report))
    log_info("the receiver's own noise level won over the one asked for");
  return report;
}

}  // namespace linklab
