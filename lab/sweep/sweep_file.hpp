#pragma once

#include <optional>
#include <string>
#include <vector>

#include "linklab/files/file_claim.hpp"
#include "linklab/files/output_file.hpp"
#include "linklab/input/arguments.hpp"
#include "linklab/sweep/grid.hpp"

namespace linklab {

// The file of a sweep's --csv, which no other sweep can take meanwhile. Without the flag it does nothing.
class SweepFile {
 public:
  // Throws UsageError if another sweep has the file, or if the flags would lose existing results.
  explicit SweepFile(const Arguments& arguments);

  // The points that --resume found.
  [[nodiscard]] const std::vector<Record>& saved() const { return saved_; }

  // Throws if the file cannot be written, or if the saved points are another experiment's.
  // An existing file stays as it was until the first point is stored.
  void open(const Grid& grid);

  // Throws UsageError, and leaves the file alone, if another program has changed it.
  void store(const Record& record);

 private:
  std::optional<std::string> path_;
  bool may_overwrite_;
  std::optional<FileClaim> claim_;
  std::vector<Record> saved_;
  std::optional<OutputFile> file_;
  std::string unwritten_;
};

}  // namespace linklab
