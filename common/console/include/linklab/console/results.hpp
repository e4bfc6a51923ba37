#pragma once

#include "linklab/console/json.hpp"
#include "linklab/console/program.hpp"
#include "linklab/link/reception.hpp"

namespace linklab {

// A transmission's fields, into the open object.
void write_report_fields(JsonWriter& json, const Report& report);

// The same as one line of standard output, flushed. Throws IoError.
void print_json_report(const Report& report);

inline ExitStatus exit_status(const Report& report) {
  return report.tally.intact() ? ExitStatus::done : ExitStatus::damaged;
}

}  // namespace linklab
