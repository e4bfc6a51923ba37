#pragma once

#include <string>

#include "linklab/text/text_decoder.hpp"

namespace linklab {

// A text file as UTF-8, however it was saved, in pieces. Throws IoError and UsageError.
TextSource open_text_file(const std::string& path);

// The whole of one. Throws UsageError if it is longer than `max_bytes` in UTF-8.
std::string read_text_file(const std::string& path, std::size_t max_bytes);

}  // namespace linklab
