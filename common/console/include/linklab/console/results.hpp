#pragma once

#include <functional>

#include "linklab/console/json.hpp"
#include "linklab/console/outputs.hpp"
#include "linklab/console/program.hpp"
#include "linklab/console/report_view.hpp"
#include "linklab/link/reception.hpp"

namespace linklab {

struct Record;

// Every column of a sweep's point, into the open object.
void write_record_fields(JsonWriter& json, const Record& record);

// A transmission's fields, into the open object.
void write_report_fields(JsonWriter& json, const Report& report);

// The same as one line of standard output, flushed. The gaps come only on request: a transmitter cannot know them,
// and one seed must give one report from every program. Throws IoError.
void print_json_report(const Report& report, bool with_gaps);

// Whether a transmission's layers are shown: not with --json or --quiet, nor where data takes standard output.
bool shows_layers(const Arguments& arguments, const Outputs& outputs);

// Standard output, with no limit on its height under --layers.
Terminal terminal_for_layers(const Arguments& arguments);

// As JSON or as text, flushed. The text follows any layers, and goes to standard error where data takes standard
// output.
void print_report(const Report& report, const ReportedChannel& channel, const Arguments& arguments,
                  const Outputs& outputs, const std::function<void(view::Page&)>& show_layers);

// Logs what --output lacks, unless a report on the terminal tells it.
void warn_of_gaps(const Report& report, const Outputs& outputs, bool as_json);

inline ExitStatus exit_status(const Report& report) {
  return report.tally.intact() ? ExitStatus::done : ExitStatus::damaged;
}

}  // namespace linklab
