#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "linklab/process/terminal.hpp"

namespace linklab {

// A progress bar on standard error. It appears only on a terminal, and only once the work has taken a moment.
// Make one for every message, and end it before printing anything else.
class Progress {
 public:
  // `label` is a word such as "sending". Without a total, as from a pipe, it shows the count and the speed.
  Progress(std::string label, std::optional<std::uint64_t> total_bytes, Terminal terminal = Terminal::standard_error());
  ~Progress() { finish(); }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void advance(std::uint64_t bytes);  // this many more are done; cheap enough for every burst
  void finish();                      // rubs the bar out

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  std::optional<std::uint64_t> total_;
  Terminal terminal_;
  std::uint64_t done_ = 0;
  Clock::time_point start_, next_draw_;
  bool drawn_ = false;
};

// The line that a Progress draws.
std::string render_progress(std::string_view label, std::uint64_t done_bytes, std::optional<std::uint64_t> total_bytes,
                            double seconds, const Terminal& terminal);

}  // namespace linklab
