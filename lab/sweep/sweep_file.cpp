#include "sweep_file.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <utility>

#include "linklab/core/errors.hpp"
#include "linklab/files/text_file.hpp"
#include "linklab/link/warnings.hpp"
#include "linklab/process/log.hpp"
#include "linklab/text/text.hpp"
#include "saved_results.hpp"

namespace linklab {

SweepFile::SweepFile(const Arguments& arguments)
    : path_(arguments.find("csv")), may_overwrite_(arguments.is_on("force")) {
  const bool resume = arguments.is_on("resume");
  if (resume && may_overwrite_) throw UsageError("--resume keeps existing results, and --force drops them. Give one.");
  if (!path_ || is_standard_output(*path_)) {
    if (resume) throw UsageError("--resume needs --csv, with the file of the sweep that should go on.");
    return;
  }
  std::error_code error;
  const auto status = std::filesystem::status(*path_, error);
  if (exists(status) && !is_regular_file(status)) return;  // a pipe or a device holds nothing to lose

  if (claim_.emplace(*path_).held_by_another())
    throw UsageError(
        fmt::format("another sweep is writing {}. Wait for it to end, or choose another --csv.", printable(*path_)));
  if (may_overwrite_ || !std::filesystem::exists(*path_, error) || std::filesystem::is_empty(*path_, error)) return;
  if (!resume)
    throw UsageError(fmt::format("{} exists. --resume goes on with it, and --force overwrites it.", printable(*path_)));
  saved_ = read_unfinished_results(*path_, read_text_file(*path_, max_results_bytes));
}

void SweepFile::open(const Grid& grid) {
  if (!path_) return;
  try {
    grid.check_saved(*path_, saved_);
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("{} Resume it with its own options, or choose another --csv.", error.what()));
  }
  drop_inexact_theory(*path_, saved_);
  const auto was_hardened = [&](const Record& record) {
    const bool of_first_release = record.sigma > 0 && !record.esn0_db;
    return of_first_release && carries_soft_values(grid.simulation(record.point - 1).link());
  };
  if (std::ranges::any_of(saved_, was_hardened))
    log_warning(
        "release 1.0 decoded the saved points from hard bits, and new ones use soft values. --force redoes all.");
  // Writing the saved points again drops a torn line, and undoes what a spreadsheet did to the layout.
  unwritten_ = csv_header();
  for (const Record& record : saved_) unwritten_ += csv_row(record);
  file_.emplace(*path_);
}

void SweepFile::store(const Record& record) {
  if (!path_ || !file_) return;
  if (!std::exchange(may_overwrite_, false) && claim_ && claim_->changed()) {
    throw UsageError(fmt::format(
        "{} was written, replaced or removed by another program while this sweep ran, so point {} was not stored. "
        "Run again with another --csv, with --resume to go on with the file, or with --force to overwrite it.",
        printable(*path_), record.point));
  }
  const std::string text = std::exchange(unwritten_, {}) + csv_row(record);
  file_->write(bytes_of_text(text));
  file_->commit_to_disk();
  if (claim_) claim_->accept_changes();
}

}  // namespace linklab
