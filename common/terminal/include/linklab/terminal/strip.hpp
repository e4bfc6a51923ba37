#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "linklab/core/marks.hpp"
#include "linklab/terminal/line.hpp"

namespace linklab::view {

// A name under neighbouring columns, as in └─flag─┘.
struct Brace {
  std::string_view name;     // empty for no brace
  std::string_view initial;  // for where the name does not fit
  Ink ink = Ink::plain;
};

// Things that belong above one another, such as a codeword and its data.
struct Column {
  std::vector<Line> cells;  // one for each row
  std::uint64_t count = 1;  // how many of the strip's units it shows
  std::size_t gap = 1;      // spaces before it
  Brace brace = {};
  unsigned priority = 0;  // bands that hold the highest are the last to be left out
};

// Columns side by side. They wrap into bands, and bands beyond a limit are left out.
struct Strip {
  std::vector<std::string> labels;  // one for each row; a row that is blank in a band is not drawn
  std::string_view unit;            // in the singular, such as "bit"
  std::uint64_t total = 0;          // units in the whole layer
  std::uint64_t first = 0;          // units before the first column
  std::size_t max_bands = 1;
  std::vector<Column> columns = {};
  Range key_rows = {};  // those that a brief page keeps; the row after the last label is that of the braces
};

struct StripLayout {
  std::vector<Line> lines;
  std::string extent;  // such as "first 36 of 88 bits"; empty if nothing is left out
  Range key_lines;     // of the last band
};

StripLayout lay_out(const Strip& strip, std::size_t width);

}  // namespace linklab::view
