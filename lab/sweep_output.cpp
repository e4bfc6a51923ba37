#include "sweep_output.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <iostream>

#include "linklab/console/curves.hpp"
#include "linklab/console/json.hpp"
#include "linklab/console/outputs.hpp"
#include "linklab/console/program.hpp"
#include "linklab/console/results.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/text.hpp"
#include "linklab/files/text_file.hpp"

namespace linklab {
namespace {

constexpr std::size_t max_saved_bytes = 64 << 20;

bool holds_results(const std::string& path) {
  std::error_code error;
  return !is_standard_output(path) && std::filesystem::is_regular_file(path, error) &&
         std::filesystem::file_size(path, error) > 0;
}

void print_record_as_json(const Record& record) {
  JsonWriter json(std::cout);
  write_record_fields(json.begin_object(), record);
  json.end_object();
}

}  // namespace

std::vector<Record> saved_points(const Arguments& arguments) {
  const bool resume = arguments.is_on("resume"), force = arguments.is_on("force");
  if (resume && force) throw UsageError("--resume keeps existing results, and --force drops them. Give one.");
  if (resume && (!arguments.has("csv") || is_standard_output(arguments.text("csv"))))
    throw UsageError("--resume needs --csv, with the file of the sweep that should go on.");
  if (force || !arguments.has("csv") || !holds_results(arguments.text("csv"))) return {};
  const std::string& path = arguments.text("csv");
  if (resume) return read_unfinished_results(path, read_text_file(path, max_saved_bytes));
  throw UsageError(fmt::format("{} exists. --resume goes on with it, and --force overwrites it.", printable(path)));
}

SweepOutput::SweepOutput(const Arguments& arguments, const Grid& grid, const std::vector<Record>& saved)
    : as_json_(arguments.is_on("json")), records_(grid.size()), plot_(arguments), table_(grid), status_(grid) {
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
  try {
    grid.check_saved(path, saved);
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("{} Resume it with its own options, or choose another --csv.", error.what()));
  }
  // Writing the saved points again drops a torn line, and undoes what a spreadsheet did to the layout.
  unwritten_ = csv_header();
  for (const Record& record : saved) {
    records_[record.point - 1] = record;
    status_.finished(record);
    unwritten_ += csv_row(record);
  }
  csv_.emplace(path);
}

std::size_t SweepOutput::finished_points() const {
  return static_cast<std::size_t>(
      std::ranges::count_if(records_, [](const auto& record) { return record.has_value(); }));
}

void SweepOutput::store(const Record& record) {
  records_.at(record.point - 1) = record;
  status_.finished(record);
  status_.clear();
  if (!csv_) return;
  const std::string text = std::exchange(unwritten_, {}) + csv_row(record);
  csv_->write(Bytes(text.begin(), text.end()));
  csv_->commit_to_disk();
}

void SweepOutput::print_heading() {
  if (prints_ && !as_json_) std::cout << table_.heading();
  flush_results();
}

void SweepOutput::print(std::size_t point) {
  const auto& record = records_.at(point);
  if (!prints_ || !record) return;
  if (as_json_) {
    print_record_as_json(*record);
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
