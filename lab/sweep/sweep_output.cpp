#include "sweep_output.hpp"

#include <fmt/format.h>

#include <iostream>

#include "linklab/cli/caller.hpp"
#include "linklab/cli/outputs.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/process/log.hpp"
#include "linklab/report/curves.hpp"
#include "linklab/report/json.hpp"
#include "linklab/report/link_results.hpp"

namespace linklab {
namespace {

void print_record_as_json(std::ostream& out, const Record& record) {
  JsonWriter json(out);
  write_record_fields(json.begin_object(), record);
  json.end_object();
}

}  // namespace

SweepOutput::SweepOutput(const Arguments& arguments, const Grid& grid, SweepFile& file)
    : as_json_(arguments.is_on("json")),
      json_stream_(json_stream(arguments)),
      records_(grid.size()),
      file_(file),
      plot_(arguments),
      table_(grid),
      status_(grid, arguments.caller()) {
  for (const char* output : {"csv", "plot"}) {
    refuse_same_file(arguments, "config", output);
    refuse_overwriting_tables(arguments, grid.files(), output);
  }
  if (!arguments.has("csv")) return;
  const std::string& path = arguments.text("csv");
  if (plot_.wanted()) refuse_same_file(arguments, "csv", "plot");
  prints_ = !is_standard_output(path);
  if (as_json_ && !prints_)
    throw UsageError("--json and --csv would both write to standard output. Give --csv a file.");
  file.open(grid);
  for (const Record& record : file.saved()) {
    records_[record.point - 1] = record;
    status_.finished(record);
  }
}

std::size_t SweepOutput::finished_points() const {
  return static_cast<std::size_t>(
      std::ranges::count_if(records_, [](const auto& record) { return record.has_value(); }));
}

void SweepOutput::store(const Record& record) {
  records_.at(record.point - 1) = record;
  status_.finished(record);
  status_.clear();
  if (record.frames == 0) {
    log_warning(
        fmt::format("--max-seconds ended point {} within its first burst, so it has no rate. Allow more time, or lower "
                    "--max-payload, --frames-per-burst or --samples-per-symbol.",
                    record.point));
  }
  try {
    file_.store(record);
  } catch (const UsageError&) {
    print(record.point - 1);  // so that it is not lost
    throw;
  }
}

void SweepOutput::print_heading() {
  if (prints_ && !as_json_) std::cout << table_.heading();
  flush_results();
}

void SweepOutput::print(std::size_t point) {
  const auto& record = records_.at(point);
  if (!prints_ || !record) return;
  if (as_json_) {
    print_record_as_json(json_stream_, *record);
  } else {
    std::cout << table_.row(*record);
  }
  flush_results();
}

void SweepOutput::finish() {
  status_.clear();
  if (!plot_.wanted()) return;
  std::vector<Record> finished;
  for (const auto& record : records_) {
    if (record) finished.push_back(*record);
  }
  if (!finished.empty()) plot_.write(curves_figure(finished));
}

}  // namespace linklab
