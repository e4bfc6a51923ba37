#include "linklab/cli/results.hpp"

#include <fmt/format.h>

#include <iostream>

#include "linklab/cli/caller.hpp"
#include "linklab/process/log.hpp"
#include "linklab/report/exchange_results.hpp"
#include "linklab/report/link_results.hpp"
#include "linklab/report/words.hpp"

namespace linklab {

void print_json_report(std::ostream& out, const Report& report, const Link& link, bool with_gaps) {
  JsonWriter json(out);
  write_report_fields(json.begin_object(), report);
  write_line_fields(json, report, link);
  if (with_gaps) {
    json.key("missing").begin_array();
    for (const auto& [frames, bytes, delivered_wrong] : report.missing) {
      json.begin_object().field("first_frame", frames.begin).field("frames", frames.size());
      json.field("first_byte", bytes.begin).field("bytes", bytes.size());
      json.field("delivered_wrong", delivered_wrong).end_object();
    }
    json.end_array();
  }
  json.end_object();
  flush_results();
}

bool shows_layers(const Arguments& arguments, const Outputs& outputs) {
  return !arguments.is_on("quiet") && !arguments.is_on("json") && !outputs.uses_standard_output();
}

Terminal terminal_for_layers(const Arguments& arguments) {
  Terminal terminal = Terminal::standard_output();
  if (arguments.is_on("layers")) terminal.height = 0;
  return terminal;
}

void print_report(const Report& report, const ReportedChannel& channel, const Arguments& arguments,
                  const Outputs& outputs, const std::function<void(view::Page&)>& show_layers) {
  const bool every_gap = arguments.is_on("missing");
  if (arguments.is_on("json")) return print_json_report(json_stream(arguments), report, channel.link, every_gap);
  if (!shows_layers(arguments, outputs)) {
    view::Page page(outputs.uses_standard_output() ? Terminal::standard_error() : Terminal::standard_output());
    show_report(page, report, channel, every_gap);
    (outputs.uses_standard_output() ? std::cerr : std::cout) << page.str();
  } else {
    std::cout << view::Page::fitted(terminal_for_layers(arguments), 0, [&](view::Page& page) {
      show_layers(page);
      show_report(page, report, channel, every_gap);
    });
  }
  flush_results();
}

void warn_of_giving_up(const Report& report, const Link& link) {
  if (!report.arq || !report.arq->gave_up || !link.arq()) return;
  log_warning(
      fmt::format("the sender gave up, since one frame failed {}; {} of {} frames were delivered. Try less "
                  "noise or loss, a smaller --max-payload, or a longer timeout= or more retries= in --arq.",
                  counted(link.arq()->retries, "time"), report.tally.frames_ok, report.tally.frames_sent));
}

void warn_of_gaps(const Report& report, const Outputs& outputs, bool as_json) {
  const bool report_is_seen = !as_json && Terminal::standard_output().interactive;
  if (!outputs.wants_payload() || report.missing.empty() || report_is_seen) return;
  log_warning("--output is missing " + gap_words(report, 100));
}

}  // namespace linklab
