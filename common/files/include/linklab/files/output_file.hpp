#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "linklab/core/bits.hpp"
#include "linklab/files/descriptor.hpp"

namespace linklab {

// A file that a run writes. Failures, a full disk among them, throw IoError. One thread uses it at a time.
//
inline std::span<const std::uint8_t> bytes_of_text(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

// Until the first commit() the bytes go to a nameless draft, so a run that fails leaves an existing file as it was.
// Where the folder allows no draft, the file is left alone until bytes must go out.
// Pipes and devices are written directly, symbolic links are followed, and "-" is standard output.
class OutputFile {
 public:
  explicit OutputFile(std::string path);  // fails at once if the path cannot be written

  void write(std::span<const std::uint8_t> bytes);

  // For a format that goes back to its header. It needs a real file, and does not mix with write().
  void write_at(std::uint64_t offset, std::span<const std::uint8_t> bytes);

  // Makes everything written so far readable under the path. More may be written, and committed, afterwards.
  void commit();

  // The same, and the bytes survive a power cut.
  void commit_to_disk();

 private:
  void open_replacement(bool exists);
  void send(std::span<const std::uint8_t> bytes);
  void open_in_place();
  bool rename_draft();
  void copy_draft();

  std::string path_, target_;  // as the user wrote it, and where its links lead
  Descriptor file_;
  bool is_draft_ = false;
  Bytes buffer_;
};

// Whether two paths lead to one regular file, which need not exist yet. "-" is standard input as the first path, and
// standard output as the second.
bool same_file(const std::string& first, const std::string& second);

bool is_standard_output(const std::string& path);

// Where a path's symbolic links lead, even to a file that does not exist yet.
std::filesystem::path final_target(const std::string& path);

}  // namespace linklab
