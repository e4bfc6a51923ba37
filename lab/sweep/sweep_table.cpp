#include "sweep_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "linklab/link/option_table.hpp"
#include "linklab/link/theory.hpp"
#include "linklab/process/terminal.hpp"
#include "linklab/terminal/line.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

std::string level_text(const Record& record) { return fmt::format("{:g}", record.level_value().value_or(0)); }

std::string share_text(std::optional<double> share) {
  if (!share) return "-";
  return *share > 0 && *share < 0.01 ? fmt::format("{:.2e}", *share) : fmt::format("{:.4f}", *share);
}

bool has_frame_theory(const Grid& grid) {
  for (std::size_t point = 0; point < grid.size(); point += grid.curve_size()) {
    const PointSimulation simulation = grid.simulation(point);
    if (exact_frame_error_rate(simulation.link(), simulation.channel(), grid.plan(point).sigma)) return true;
  }
  return false;
}

}  // namespace

std::string rate_text(std::optional<double> rate) {
  return !rate || std::isnan(*rate) ? "-" : *rate == 0 ? "0" : fmt::format("{:.2e}", *rate);
}

SweepTable::SweepTable(const Grid& grid) : grid_(grid) {
  const Settings first_settings = settings_of(0);
  std::map<std::string, std::size_t> widths;
  std::set<std::string> differing;
  for (const auto& setting : first_settings) widths[setting.first] = setting.first.size();
  for (std::size_t point = 0; point < grid.size(); point += grid.curve_size()) {
    for (const auto& [name, value] : settings_of(point)) {
      widths[name] = std::max(widths[name], view::Line(value).width());
      if (value != first_settings.at(name)) differing.insert(name);
    }
  }
  for (const auto table : {link_option_table(), channel_option_table()}) {
    for (const OptionSpec& option : table) {
      if (!differing.contains(option.name)) continue;
      varied_.push_back(option.name);
      columns_.push_back({option.column(), widths[option.name], true});
    }
  }
  Column level{grid.plan(0).level, grid.plan(0).level.size()};
  for (std::size_t point = 0; point < grid.curve_size(); ++point)
    level.width = std::max(level.width, level_text(grid.plan(point)).size());
  columns_.push_back(level);
  if (grid.in_time()) {
    columns_.insert(columns_.end(),
                    {{"resent", 7}, {"utilisation", 11}, {"low", 8}, {"high", 8}, {"theory", 8}, {"bit/s", 9}});
  } else {
    columns_.insert(columns_.end(),
                    {{"bits", 10}, {"ber", 8}, {"ber_low", 8}, {"ber_high", 8}, {"theory", 8}, {"fer", 8}});
    if (has_frame_theory(grid)) columns_.push_back({"fer_theory", 10});
  }
  if (const Terminal terminal = Terminal::standard_output(); terminal.interactive) fit(terminal.width);
}

Settings SweepTable::settings_of(std::size_t point) const {
  return overlay(grid_.plan(point).link, grid_.channel_settings(point));
}

// A row that wraps would part a number.
void SweepTable::fit(std::size_t width) {
  const auto too_wide = [&] {
    std::size_t total = 0;
    for (const Column& column : columns_) total += column.shown ? column.width + gap_ : 0;
    return total > width + gap_;
  };
  if (too_wide()) gap_ = 1;
  if (columns_.back().title == "fer_theory" && too_wide()) columns_.pop_back();
  for (const char* title :
       grid_.in_time() ? std::array{"resent", "bit/s", "theory"} : std::array{"bits", "fer", "theory"})
    std::ranges::find(columns_, title, &Column::title)->shown = !too_wide();
}

std::string SweepTable::heading() const {
  std::vector<std::string> titles, engines;
  for (const Column& column : columns_) titles.push_back(column.title);
  for (std::size_t point = 0; point < grid_.size(); ++point) {
    if (std::ranges::count(engines, grid_.plan(point).engine) == 0) engines.push_back(grid_.plan(point).engine);
  }
  std::string text = fmt::format("{} point{}, engine {}, seed {}", grid_.size(), grid_.size() == 1 ? "" : "s",
                                 fmt::join(engines, " and "), grid_.seed());
  for (const auto& [name, value] : grid_.channel_settings(0)) {
    const bool swept = name == grid_.level_option() || grid_.varies(name);
    if (!swept && name != "seed") text += fmt::format(", {} {}", name, printable(value));
  }
  if (!std::ranges::all_of(columns_, &Column::shown)) text += "\nA wider terminal, --csv or --json gives more columns.";
  return text + "\n\n" + laid_out(titles);
}

std::string SweepTable::row(const Record& record) const {
  std::vector<std::string> cells;
  const Settings settings = settings_of(record.point - 1);
  for (const std::string& name : varied_) cells.push_back(settings.at(name));
  if (grid_.in_time()) {
    const double resent = static_cast<double>(record.retransmissions.value_or(0)) /
                          static_cast<double>(std::max<std::uint64_t>(record.transmissions.value_or(0), 1));
    cells.insert(
        cells.end(),
        {level_text(record), record.gave_up.value_or(false) ? "gave up" : fmt::format("{:.1f}%", 100 * resent),
         share_text(record.utilisation), share_text(record.utilisation_low), share_text(record.utilisation_high),
         share_text(record.utilisation_theory), fmt::format("{:.4g}", record.throughput.value_or(0))});
    return laid_out(cells);
  }
  cells.insert(cells.end(),
               {level_text(record), std::to_string(record.bits), rate_text(record.ber), rate_text(record.ber_low),
                rate_text(record.ber_high), rate_text(record.ber_theory), rate_text(record.fer)});
  if (cells.size() < columns_.size()) cells.push_back(rate_text(record.fer_theory));
  return laid_out(cells);
}

std::string SweepTable::laid_out(const std::vector<std::string>& cells) const {
  view::Line line;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (!columns_[i].shown) continue;
    const view::Line cell(cells[i]);
    const std::size_t end = line.width() + std::max(columns_[i].width, cell.width());
    if (!columns_[i].to_left) line.pad_to(end - cell.width());
    line.add(cell).pad_to(end + gap_);
  }
  return line.str() + '\n';
}

}  // namespace linklab
