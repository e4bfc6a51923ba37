#pragma once

#include <string>
#include <string_view>

#include "linklab/files/input_file.hpp"
#include "linklab/text/text_decoder.hpp"

namespace linklab {

// A text file as UTF-8, however it was saved, in pieces. Throws IoError and UsageError.
class TextFile {
 public:
  explicit TextFile(const std::string& path);

  // It lasts until the next call, and is empty only at the end.
  std::string_view next_piece();

  [[nodiscard]] bool is_regular() const { return file_.size().has_value(); }
  [[nodiscard]] const std::string& path() const { return file_.path(); }

 private:
  InputFile file_;
  TextDecoder decoder_;
};

// The whole of one. Throws UsageError if it is longer than `max_bytes` in UTF-8.
std::string read_text_file(const std::string& path, std::size_t max_bytes);

}  // namespace linklab
