#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "linklab/core/errors.hpp"
#include "linklab/sweep/grid.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

double level_number(const std::string& flag, std::string_view text) {
  try {
    return parse_real(flag, text, -1e15, 1e15);
  } catch (const UsageError&) {
    parse_channel_options({{flag.substr(2), std::string(text)}});  // its message has the real range
    throw;
  }
}

double rounded_to(double number, int decimals) {
  return parse_real("a level", fmt::format("{:.{}f}", number, decimals), -1e17, 1e17);
}

int decimals_of(double number) {
  int decimals = 0;
  while (rounded_to(number, decimals) != number) ++decimals;
  return decimals;
}

[[noreturn]] void refuse_levels(const std::string& flag, std::string_view text, std::string_view why) {
  throw OptionError(flag.substr(flag.starts_with("--") ? 2 : 0), fmt::format("{}: {} {}", flag, in_quotes(text), why));
}

std::string too_many_levels() {
  return fmt::format("has too many levels. A sweep has at most {} points.", max_grid_points);
}

std::vector<double> levels_in_range(const std::string& flag, std::string_view text) {
  const auto parts = split(text, ':');
  if (parts.size() == 1) return {level_number(flag, text)};
  if (parts.size() != 3) refuse_levels(flag, text, "is not a range. Write start:step:stop, such as 0:1:12.");
  const double start = level_number(flag, parts[0]), step = level_number(flag, parts[1]);
  const double stop = level_number(flag, parts[2]);
  if (stop < start || step < 0)
    refuse_levels(flag, text, "runs backward. Write start:step:stop, from the smaller level up to the larger.");
  if (step == 0) refuse_levels(flag, text, "has a step of 0. Write start:step:stop, such as 0:1:12.");
  const double steps = std::round((stop - start) / step);
  if (steps > max_grid_points) refuse_levels(flag, text, too_many_levels());

  // Rounding to the digits that were typed makes the fourth of 0:0.1:1 exactly 0.3.
  const int decimals = std::max(decimals_of(start), decimals_of(step));
  std::vector<double> levels;
  for (int i = 0; i <= static_cast<int>(steps); ++i) {
    if (const double level = rounded_to(start + i * step, decimals); level <= stop) levels.push_back(level);
  }
  return levels;
}

}  // namespace

std::vector<double> parse_level_list(const std::string& flag, std::string_view text) {
  if (trimmed(text).empty()) refuse_levels(flag, text, "is empty. Give a list such as 2,4,6, or start:step:stop.");
  constexpr std::size_t most_with_repeats = 10 * max_grid_points;
  std::vector<double> levels;
  std::set<double> seen;
  std::size_t listed = 0;
  for (const std::string_view item : split(text, ',')) {
    for (const double level : levels_in_range(flag, item)) {
      if (seen.insert(level).second) levels.push_back(level);
      ++listed;
    }
    if (levels.size() > max_grid_points || listed > most_with_repeats) refuse_levels(flag, text, too_many_levels());
  }
  return levels;
}

}  // namespace linklab
