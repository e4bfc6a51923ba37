#include "linklab/process/terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "linklab/text/numbers.hpp"

namespace linklab {
namespace {

std::string_view terminal_variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

// 0 if nobody knows.
std::size_t terminal_extent(int descriptor, const char* variable, unsigned short winsize::*extent) {
  if (const auto given = plain_digits(terminal_variable(variable)); given > 0U) return *given;
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 ? size.*extent : 0;
}

}  // namespace

Terminal Terminal::of(int descriptor) {
  Terminal terminal;
  if (const auto columns = terminal_extent(descriptor, "COLUMNS", &winsize::ws_col))
    terminal.width = std::clamp(columns, min_width, max_width);
  terminal.height = terminal_extent(descriptor, "LINES", &winsize::ws_row);
  terminal.interactive = isatty(descriptor) == 1 && terminal_variable("TERM") != "dumb";
  terminal.colour = terminal.interactive && terminal_variable("NO_COLOR").empty();
  return terminal;
}

Terminal Terminal::standard_output() { return of(STDOUT_FILENO); }
Terminal Terminal::standard_error() { return of(STDERR_FILENO); }

}  // namespace linklab
