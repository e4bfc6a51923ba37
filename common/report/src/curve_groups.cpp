#include "curve_groups.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <unordered_map>

#include "linklab/core/errors.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/sweep/option_table.hpp"
#include "linklab/text/numbers.hpp"

namespace linklab {
namespace {

using ColumnNames = std::vector<std::string>;

std::vector<std::string> cells_in(const CurvePoint& point, const ColumnNames& columns) {
  std::vector<std::string> cells;
  for (const std::string& column : columns) cells.push_back(point.text(column));
  return cells;
}

std::size_t count_distinct(std::span<const CurvePoint> points, const ColumnNames& columns) {
  std::set<std::vector<std::string>> seen;
  for (const CurvePoint& point : points) seen.insert(cells_in(point, columns));
  return seen.size();
}

ColumnNames joined(ColumnNames columns, const ColumnNames& more) {
  columns.insert(columns.end(), more.begin(), more.end());
  return columns;
}

bool is_noise_column(const std::string& column) {
  const OptionSpec* const option = option_of_column(column);
  return option != nullptr && option->group == OptionSpec::noise;
}

// The unit in which the noise was given. The others follow from it and the link.
std::string noise_column(std::span<const CurvePoint> points) {
  const std::string& level = points.front().record().level;
  if (is_noise_column(level) && count_distinct(points, {"level"}) == 1) return level;
  ColumnNames units{"ebn0_db", "snr_db", "sigma"};
  if (std::ranges::all_of(points, [](const CurvePoint& point) { return point.record().esn0_db.has_value(); }))
    units.emplace_back("esn0_db");
  return std::ranges::min(units, {}, [&](const std::string& column) { return count_distinct(points, {column}); });
}

// These are parameters of --arq. Along one of them, a curve's name is the spec without it.
const ColumnNames protocol_columns = {"window", "timeout", "seq_bits"};
constexpr std::string_view spec_without = "arq without ";

std::string without_parameter(std::string spec, std::string column) {
  std::ranges::replace(column, '_', '-');
  if (const std::size_t at = spec.find(':' + column + '='); at != std::string::npos)
    spec.erase(at, spec.find(':', at + 1) - at);
  return spec;
}

// The columns that make two points belong to different curves.
ColumnNames curve_columns(std::span<const CurvePoint> points, const std::string& x) {
  ColumnNames columns;
  for (const OptionSpec& option : link_option_table()) columns.push_back(option.column());
  for (const OptionSpec& option : channel_option_table()) {
    const auto has_it = [&](const CurvePoint& point) { return point.record().channel.contains(option.name); };
    if (std::ranges::any_of(points, has_it)) columns.push_back(option.column());
  }
  std::erase(columns, x);
  if (std::ranges::count(protocol_columns, x) > 0) std::ranges::replace(columns, "arq", std::string(spec_without) + x);
  if (count_distinct(points, joined(columns, {"tables"})) > count_distinct(points, columns))
    columns.emplace_back("tables");

  // The levels part curves only where they do not run along x. So do the engine and the seed.
  for (const std::string& column : ColumnNames{noise_column(points), "flip_rate", "engine", "seed"}) {
    if (column == x || (is_noise_column(column) && is_noise_column(x))) continue;
    const bool is_level = column != "engine" && column != "seed";
    const bool x_is_outcome = std::ranges::any_of(
        fields_of(points.front().record()), [&](const Field& field) { return field.name == x && field.measured; });
    const bool runs_along_x = x_is_outcome && !is_noise_column(x) && std::ranges::count(protocol_columns, x) == 0 &&
                              column == points.front().record().level;
    const bool parts_points =
        count_distinct(points, joined(columns, {x, column})) > count_distinct(points, joined(columns, {x}));
    if ((is_level && !runs_along_x) || parts_points) columns.push_back(column);
  }
  return columns;
}

bool goes_without_saying(const CurvePoint& point, const std::string& column) {
  static const Record bare{.link = to_settings(LinkOptions::bare())};
  static const CurvePoint bare_point(bare);
  return point.text(column) == bare_point.text(column);
}

// A scheme's name speaks for itself. A number, or "none", needs its column's.
std::string phrase_for(const CurvePoint& point, const std::string& column) {
  std::string text = point.text(column);
  const std::optional<double> number = point.number(column);
  if (is_noise_column(column) && point.record().sigma == 0) return "no noise";
  if (const OptionSpec* const option = option_of_column(column); option != nullptr && is_noise_column(column) && number)
    return fmt::format("{} {:.4g} {}", column == "sigma" ? "σ" : option->title, *number, option->unit);
  const bool names_scheme = column == "modulation" || column == "line_code" || column == "edc" || column == "engine" ||
                            column == "pulse" || column == "equaliser" || column == "fading" ||
                            column.starts_with("arq");
  if (names_scheme && !text.empty() && !goes_without_saying(point, column)) return text;
  std::string name = column;
  std::ranges::replace(name, '_', '-');
  return fmt::format("{} {}", name, text.empty() ? "none" : text);
}

}  // namespace

CurvePoint::CurvePoint(const Record& record) : record_(&record) {
  for (const Field& field : fields_of(record)) cells_.push_back(field.text());
}

std::string CurvePoint::text(const std::string& column) const {
  if (column.starts_with(spec_without)) return without_parameter(text("arq"), column.substr(spec_without.size()));
  static const auto places = [] {
    std::unordered_map<std::string, std::size_t> by_name;
    for (const Field& field : fields_of(Record())) by_name.emplace(field.name, by_name.size());
    return by_name;
  }();
  const auto found = places.find(column);
  return found == places.end() ? "" : cells_[found->second];
}

std::optional<double> CurvePoint::number(const std::string& column) const {
  const std::optional<double> value = plain_number(text(column));
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<double> bits_per_dimension(const Record& record) {
  const auto modulation = record.link.find("modulation");
  if (!record.ebn0_db || !record.esn0_db || modulation == record.link.end()) return std::nullopt;
  unsigned dimensions = 2;
  try {
    dimensions = builtin_registry().make<Modulation>(modulation->second)->constellation().dimensions;
  } catch (const UsageError&) {
    // Results do not hold a user's table, whose points lie in a plane.
  }
  return std::pow(10, (*record.esn0_db - *record.ebn0_db) / 10) / dimensions;
}

std::string swept_column(std::span<const CurvePoint> points) {
  const std::string level = count_distinct(points, {"level"}) == 1 ? points.front().record().level : "ebn0_db";
  ColumnNames columns{level, noise_column(points), "flip_rate"};
  for (const auto table : {link_option_table(), channel_option_table()}) {
    for (const OptionSpec& option : table) {
      if (is_sweepable(option) && !is_level(option)) columns.push_back(option.column());
    }
  }
  // A default follows the line, so only a parameter that was given counts as swept.
  for (const std::string& column : protocol_columns) {
    if (count_distinct(points, {std::string(spec_without) + column}) < count_distinct(points, {"arq"}))
      columns.push_back(column);
  }
  const auto swept = std::ranges::find_if(columns, [&](const std::string& column) {
    const auto has_number = [&](const CurvePoint& point) { return point.number(column).has_value(); };
    return std::ranges::any_of(points, has_number) && count_distinct(points, {column}) > 1;
  });
  return swept == columns.end() ? level : *swept;
}

Curves group_curves(std::span<const CurvePoint> points, const std::string& x, const std::string& minor) {
  Curves result;
  ColumnNames differing;
  for (const std::string& column : curve_columns(points, x)) {
    if (count_distinct(points, {column}) > 1) {
      differing.push_back(column);
    } else if (!goes_without_saying(points.front(), column)) {
      result.shared.push_back(phrase_for(points.front(), column));
    }
  }
  ColumnNames major = differing;
  std::erase(major, minor);
  if (count_distinct(points, major) == count_distinct(points, differing)) differing = major;

  std::map<std::vector<std::string>, std::size_t> places;
  for (const CurvePoint& point : points) {
    if (!point.number(x)) continue;
    const auto [place, is_new] = places.try_emplace(cells_in(point, differing), result.curves.size());
    if (is_new) {
      std::vector<std::string> phrases;
      for (const std::string& column : differing) phrases.push_back(phrase_for(point, column));
      result.curves.push_back({fmt::format("{}", fmt::join(phrases, ", ")), {}});
    }
    result.curves[place->second].points.push_back(&point);
  }
  for (Curve& curve : result.curves)
    std::ranges::stable_sort(curve.points, {}, [&](const CurvePoint* point) { return *point->number(x); });
  return result;
}

}  // namespace linklab
