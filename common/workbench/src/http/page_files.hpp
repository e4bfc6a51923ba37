#pragma once

#include <span>
#include <string_view>

namespace linklab {

struct PageFile {
  std::string_view path, contents;  // the path is a URL's, such as "/main.js"
};

// The files of page/ and of the plotting library, as they were when the program was built.
std::span<const PageFile> page_files();

}  // namespace linklab
