#include "linklab/terminal/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "linklab/report/words.hpp"
#include "linklab/terminal/line.hpp"

namespace linklab {
namespace {

// Quick work needs no bar.
constexpr std::chrono::milliseconds progress_delay{250}, progress_period{100};

void draw_over_line(const std::string& text) { std::fputs(("\r" + text + "\x1b[K").c_str(), stderr); }

}  // namespace

Progress::Progress(std::string label, std::optional<std::uint64_t> total_bytes, Terminal terminal)
    : label_(std::move(label)),
      total_(total_bytes),
      terminal_(terminal),
      start_(Clock::now()),
      next_draw_(start_ + progress_delay) {}

void Progress::advance(std::uint64_t bytes) {
  done_ += bytes;
  if (!terminal_.interactive) return;
  const auto now = Clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + progress_period;
  drawn_ = true;
  draw_over_line(
      render_progress(label_, done_, total_, std::chrono::duration<double>(now - start_).count(), terminal_));
}

void Progress::finish() {
  if (std::exchange(drawn_, false)) draw_over_line("");
}

std::string render_progress(std::string_view label, std::uint64_t done_bytes, std::optional<std::uint64_t> total_bytes,
                            double seconds, const Terminal& terminal) {
  using view::Ink;
  const auto done = static_cast<double>(done_bytes);
  view::Line line(label, Ink::strong);
  if (total_bytes.value_or(0) > 0) {
    const double share = std::min(1.0, done / static_cast<double>(*total_bytes));
    const std::size_t length = std::min<std::size_t>(terminal.width / 3, 40);
    const auto filled = static_cast<std::size_t>(share * static_cast<double>(length));
    line.add(" ").repeat("█", filled, Ink::signal).repeat("░", length - filled, Ink::faint);
    line.add(fmt::format(" {:3}%", static_cast<int>(share * 100)));
  }
  line.add("  " + byte_size(done));
  if (seconds > 0) line.add("  " + byte_size(done / seconds) + "/s", Ink::faint);
  if (done_bytes > 0 && total_bytes > done_bytes) {
    line.add(fmt::format("  {:.0f} s left", seconds * static_cast<double>(*total_bytes - done_bytes) / done),
             Ink::faint);
  }
  // Some terminals move to the next line as soon as the last column is written.
  return line.cut(terminal.width - 1).str(terminal.colour);
}

}  // namespace linklab
