#include "linklab/cli/exchange_watch.hpp"

#include "linklab/cli/results.hpp"
#include "linklab/report/exchange_results.hpp"
#include "linklab/terminal/exchange_view.hpp"

namespace linklab {

bool needs_two_stations(const Arguments& arguments, const Link& link, const ChannelOptions& channel) {
  return runs_in_time(link, channel) || arguments.has("events") || arguments.has("diagram");
}

Exchanging ExchangeWatch::exchanging(const MessageSource& source, Tap* tap, Sending sending) {
  Exchanging how{.message_bits = source.size_bits(), .tap = tap, .sending = std::move(sending)};
  if (outputs_.wants_events() || diagram_.wanted() || shows_layers(arguments_, outputs_)) {
    how.on_event = [this](const LineEvent& event) {
      log_.add(event);
      outputs_.write_event(event);
    };
  }
  return how;
}

void ExchangeWatch::finish(const Link& link, const Report& report) {
  if (diagram_.wanted() && report.arq) diagram_.write(sequence_figure(link, *report.arq, log_));
  warn_of_giving_up(report, link);
}

void ExchangeWatch::show(view::Page& page, const Report& report) const {
  constexpr std::size_t usual_rows = 48, fewest_rows = 8, other_rows = 18;
  const std::size_t height = terminal_for_layers(arguments_).height;
  const std::size_t rows = arguments_.is_on("layers") ? EventLog::max_events
                           : height == 0              ? usual_rows
                                                      : std::max(height, fewest_rows + other_rows) - other_rows;
  if (report.arq) show_sequence(page, log_, *report.arq, rows);
}

}  // namespace linklab
