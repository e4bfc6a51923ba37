#pragma once

#include <string_view>
#include <vector>

#include "linklab/core/registry.hpp"

namespace linklab {

struct LineCodeList {
  std::vector<Chosen<LineCode>> codes;  // none is empty
  Files files;                          // those that their specs name, for making a Link or another convention
};

// Whether a value of --line-code is "all", or has several codes.
bool lists_line_codes(std::string_view specs);

// The codes of `--line-code a,b,c`, in that order, with their files loaded. `all` stands for every registered code
// that needs no file. Throws UsageError, also for `none`, and IoError.
LineCodeList load_line_codes(std::string_view specs);

// The same with the files given, so that no path is opened.
LineCodeList make_line_codes(std::string_view specs, Files files);

}  // namespace linklab
