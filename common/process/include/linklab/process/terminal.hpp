#pragma once

#include <cstddef>

namespace linklab {

// What a view needs to know of the place where it will be printed.
struct Terminal {
  static constexpr std::size_t min_width = 32, max_width = 1000;

  std::size_t width = 80;  // columns
  bool colour = false;
  bool interactive = false;  // it is a terminal, so a line can be drawn over
  std::size_t height = 0;    // rows; 0 where there is no limit

  // The width is COLUMNS if that is set, else the terminal's, else 80. The height is LINES, else the terminal's. Only a
  // terminal has colour, and NO_COLOR or TERM=dumb turns it off.
  static Terminal of(int descriptor);
  static Terminal standard_output();
  static Terminal standard_error();
};

}  // namespace linklab
