#include "sweep_status.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <utility>

#include "linklab/process/terminal.hpp"
#include "linklab/terminal/line.hpp"
#include "sweep_table.hpp"

namespace linklab {
namespace {

std::string time_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::max(seconds, 1.0));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

void SweepStatus::finished(const Record& record) {
  seconds_.at(record.point - 1) = record.seconds;
  if (caller_ == nullptr || !caller_->on_progress) return;
  caller_->on_progress(fmt::format("point {} of {}", record.point, grid_.size()),
                       static_cast<double>(record.point) / static_cast<double>(grid_.size()));
}

void SweepStatus::show(std::size_t point, const PointResult& so_far, double share_done) {
  const Terminal terminal = Terminal::standard_error();
  if (caller_ != nullptr ? !caller_->on_progress : !terminal.interactive) return;
  using view::Ink;
  constexpr std::size_t length = 16;
  const auto filled = static_cast<std::size_t>(share_done * length);
  view::Line line(fmt::format("point {} of {} ", point + 1, grid_.size()), Ink::strong);
  line.repeat("█", filled, Ink::signal).repeat("░", length - filled, Ink::faint);
  if (share_done > 0) {
    const double whole = so_far.seconds / share_done;
    line.add("  about " + time_text(whole - so_far.seconds + seconds_after(point, whole)) + " left");
  }
  line.add(fmt::format("  ber {} in {:.1e} bits", rate_text(so_far.ber), static_cast<double>(so_far.tally.bits)),
           Ink::faint);
  line = line.cut(terminal.width - 1);
  if (caller_ != nullptr)
    return caller_->on_progress(line.str(),
                                (static_cast<double>(point) + share_done) / static_cast<double>(grid_.size()));
  std::cerr << "\r" + line.str(terminal.colour) + "\x1b[K";
  drawn_ = true;
}

void SweepStatus::clear() {
  if (std::exchange(drawn_, false)) std::cerr << "\r\x1b[K";
}

// A point will probably take as long as the same level took on the curve before, or else as long as this one.
double SweepStatus::seconds_after(std::size_t point, double its_seconds) const {
  std::vector<double> by_level(grid_.curve_size(), its_seconds);
  double total = 0;
  for (std::size_t other = 0; other < grid_.size(); ++other) {
    double& expected = by_level[other % by_level.size()];
    expected = other == point ? its_seconds : seconds_[other].value_or(expected);
    if (other > point && !seconds_[other]) total += expected;
  }
  return total;
}

}  // namespace linklab
