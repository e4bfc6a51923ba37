#pragma once

#include "linklab/link/report.hpp"
#include "linklab/report/json.hpp"
#include "linklab/sweep/results.hpp"

namespace linklab {

// Every column of a sweep's point, into the open object.
void write_record_fields(JsonWriter& json, const Record& record);

// A transmission's fields, into the open object.
void write_report_fields(JsonWriter& json, const Report& report);

}  // namespace linklab
