#pragma once

#include "linklab/console/json.hpp"
#include "linklab/console/outputs.hpp"
#include "linklab/console/program.hpp"
#include "linklab/link/reception.hpp"

namespace linklab {

struct Record;

// Every column of a sweep's point, into the open object.
void write_record_fields(JsonWriter& json, const Record& record);

// A transmission's fields, into the open object.
void write_report_fields(JsonWriter& json, const Report& report);

// The same as one line of standard output, flushed. Throws IoError.
void print_json_report(const Report& report);

// Whether a transmission's layers are shown: not with --json or --quiet, nor where data takes standard output.
bool shows_layers(const Arguments& arguments, const Outputs& outputs);

// As JSON or as text, flushed. The text goes to standard error where data takes standard output.
void print_report(const Report& report, const Arguments& arguments, const Outputs& outputs);

inline ExitStatus exit_status(const Report& report) {
  return report.tally.intact() ? ExitStatus::done : ExitStatus::damaged;
}

}  // namespace linklab
