#pragma once

#include <functional>
#include <iosfwd>

#include "linklab/cli/outputs.hpp"
#include "linklab/cli/program.hpp"
#include "linklab/terminal/report_view.hpp"

namespace linklab {

// A report as one line of JSON, flushed. The gaps come only on request: a transmitter cannot know
// them, and one seed must give one report from every program. Throws IoError.
void print_json_report(std::ostream& out, const Report& report, const Link& link, bool with_gaps);

// Whether a transmission's layers are shown: not with --json or --quiet, nor where data takes standard output.
bool shows_layers(const Arguments& arguments, const Outputs& outputs);

// Standard output, with no limit on its height under --layers.
Terminal terminal_for_layers(const Arguments& arguments);

// As JSON or as text, flushed. The text follows any layers, and goes to standard error where data takes standard
// output.
void print_report(const Report& report, const ReportedChannel& channel, const Arguments& arguments,
                  const Outputs& outputs, const std::function<void(view::Page&)>& show_layers);

// Logs it if the sender gave up.
void warn_of_giving_up(const Report& report, const Link& link);

// Logs what --output lacks, unless a report on the terminal tells it.
void warn_of_gaps(const Report& report, const Outputs& outputs, bool as_json);

inline ExitStatus exit_status(const Report& report) {
  return report.tally.intact() && !(report.arq && report.arq->gave_up) ? ExitStatus::done : ExitStatus::damaged;
}

}  // namespace linklab
