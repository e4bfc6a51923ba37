#include "linklab/report/curves.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "curve_groups.hpp"
#include "linklab/analysis/capacity.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/figure/chart.hpp"
#include "linklab/sweep/option_table.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

figure::Axis axis_of_column(const std::string& column) {
  static const std::map<std::string, figure::Axis> axes = {
      {"ser", {"Symbol error rate", "", true}},
      {"goodput", {"Goodput", "bits per symbol"}},
      {"seconds", {"Time", "s"}},
      {"utilisation", {.label = "Utilisation", .min = 0}},
      {"throughput", {.label = "Throughput", .unit = "bit/s", .si_prefix = true, .min = 0}},
      {"window", {"Window", "frames"}},
      {"timeout", {"Timeout", "s"}},
      {"ber", {"Bit error rate", "", true}},
      {"ber_low", {"Bit error rate, lower bound", "", true}},
      {"ber_high", {"Bit error rate, upper bound", "", true}},
      {"ber_raw", {"Bit error rate before correction", "", true}},
      {"ber_theory", {"Bit error rate in theory", "", true}},
      {"fer_theory", {"Frame error rate in theory", "", true}},
      {"fer", {"Frame error rate", "", true}}};
  if (const OptionSpec* const option = option_of_column(column); option != nullptr && !option->title.empty())
    return {option->title, option->unit};
  const auto found = axes.find(column);
  return found == axes.end() ? figure::Axis{column} : found->second;
}

std::string numeric_column(std::string_view flag, std::string_view asked, std::span<const CurvePoint> points) {
  std::string column = column_of_option(lower_case(asked));
  std::vector<std::string> choices;
  bool known = false;
  for (const Field& field : fields_of(points.front().record())) {
    known = known || field.name == column;
    if (std::ranges::any_of(points, [&](const CurvePoint& point) { return point.number(field.name).has_value(); }))
      choices.push_back(field.name);
  }
  if (std::ranges::count(choices, column) > 0) return column;
  throw UsageError(fmt::format("{}: {} {}. {}", flag, in_quotes(asked),
                               known ? "holds no numbers in these results" : "is not a column",
                               suggest(column, choices)));
}

struct Reading {
  double value = 0, low = 0, high = 0;  // without an interval, high is 0
};

// Wilson's 95% interval. The frames of one burst may fail together, so each burst is one trial.
Reading share_of_frames(double share, const CurvePoint& point) {
  const double trials =
      static_cast<double>(point.record().frames) / std::max(1.0, point.number("frames_per_burst").value_or(1));
  if (point.record().engine == "rare" || trials <= 0 || share > 1) return {share};
  constexpr double z = 1.96;
  const double pull = z * z / trials, middle = (share + pull / 2) / (1 + pull);
  const double reach = z * std::sqrt((share * (1 - share) + pull / 4) / trials) / (1 + pull);
  return {share, middle - reach, middle + reach};
}

std::optional<Reading> reading_of(const CurvePoint& point, const std::string& y) {
  const Record& record = point.record();
  const std::optional<double> value = point.number(y);
  if (!value) return std::nullopt;
  if (y == "ber") return Reading{*value, record.ber_low, record.ber_high};
  if (y == "utilisation")
    return Reading{*value, record.utilisation_low.value_or(0), record.utilisation_high.value_or(0)};
  if (y == "throughput") return Reading{*value, record.throughput_low.value_or(0), record.throughput_high.value_or(0)};
  if (y == "fer") return share_of_frames(*value, point);
  if (y != "frames_undetected") return Reading{*value};
  if (record.frames == 0) return std::nullopt;
  return share_of_frames(*value / static_cast<double>(record.frames), point);
}

// Where Shannon's limit for a point's link lies on an axis of Eb/N0 or Es/N0.
std::optional<double> shannon_limit(const Record& record, const std::string& x) {
  const auto rate = bits_per_dimension(record);
  if (!rate || (x != "ebn0_db" && x != "esn0_db")) return std::nullopt;
  const double limit = shannon_ebn0_db(*rate) + (x == "esn0_db" ? *record.esn0_db - *record.ebn0_db : 0);
  return std::isfinite(limit) ? std::optional(limit) : std::nullopt;
}

class CurvesChart {
 public:
  CurvesChart(std::string x, std::string y) : x_(std::move(x)), y_(std::move(y)) {
    chart_.x = axis_of_column(x_);
    chart_.y =
        y_ == "frames_undetected" ? figure::Axis{"Share of frames wrong but delivered", "", true} : axis_of_column(y_);
    chart_.height = 280;
  }

  // Records from `awaited` on have no measurement.
  void add(const Curve& curve, figure::Style style, const Record* awaited) {
    figure::Series measured{curve.label, figure::Series::line_and_markers, style};
    figure::Series theory{"", figure::Series::line, style};
    measured.style.dash = figure::Dash::solid;
    theory.style.dash = figure::Dash::dashed;
    measured.style.width = theory.style.width = 1;
    for (const CurvePoint* point : curve.points) {
      const double x = point->number(x_).value_or(0);
      if (const auto reading = reading_of(*point, y_); reading && &point->record() < awaited)
        add_reading(measured, x, *reading);
      theory.points.push_back(
          {x, point->number(y_ + "_theory").value_or(NAN)});  // where it is missing, the line breaks
    }
    const auto exact = std::ranges::count_if(theory.points, [](figure::Point point) { return point.y > 0; });
    if (exact > 1) {
      // A line through them would hide the theory's.
      if (y_ == "ber" || exact == std::ssize(theory.points)) measured.kind = figure::Series::markers;
      if (curve.label.empty()) measured.label = "simulated";
      theories_.push_back(std::move(theory));
    }
    chart_.series.push_back(std::move(measured));
    if (!curve.points.empty() && (y_ == "ber" || y_ == "fer"))
      add_limit(shannon_limit(curve.points.front()->record(), x_), style);
  }

  figure::Panel finish() {
    const bool spans_decades = least_x_ > 0 && most_x_ >= 30 * least_x_ && !x_.ends_with("_db") && x_ != "sigma";
    chart_.x.log = chart_.x.log || spans_decades;
    // Theory may run on far below anything that was measured.
    if (chart_.y.log && !theories_.empty() && least_y_ < HUGE_VAL)
      chart_.y.min = std::pow(10.0, std::floor(std::log10(least_y_)));
    if (!theories_.empty()) {
      chart_.series.insert(chart_.series.begin(), theories_.rbegin(), theories_.rend());
      chart_.series.push_back(
          {"exact theory", figure::Series::line, {.colour = figure::colours::dark_grey, .dash = figure::Dash::dashed}});
    }
    if (!chart_.limits.empty())
      chart_.series.push_back({"Shannon's limit",
                               figure::Series::line,
                               {.colour = figure::colours::dark_grey, .dash = figure::Dash::dotted}});
    std::vector<std::string_view> keys;
    if (has_bars_) keys.emplace_back("Bars are 95% intervals.");
    if (has_bounds_) keys.emplace_back("An arrow is an upper bound, where no error was seen.");
    chart_.note = fmt::format("{}", fmt::join(keys, " "));
    return figure::chart_panel(std::move(chart_));
  }

 private:
  // One that several curves share is grey.
  void add_limit(std::optional<double> x, const figure::Style& style) {
    if (!x) return;
    const auto same =
        std::ranges::find_if(chart_.limits, [&](const auto& limit) { return std::abs(limit.x - *x) < 0.03; });
    if (same == chart_.limits.end()) return chart_.limits.push_back({*x, style});
    same->style = {.colour = figure::colours::dark_grey, .radius = 0};
  }

  void add_reading(figure::Series& series, double x, const Reading& reading) {
    least_x_ = std::min(least_x_, x);
    most_x_ = std::max(most_x_, x);
    series.points.push_back({x, reading.value});
    if (reading.high <= 0) return;
    if (reading.value > 0 || !chart_.y.log) {
      series.error_bars.push_back({x, reading.low, reading.high});
      has_bars_ = true;
    } else {
      series.upper_bounds.push_back({x, reading.high});
      has_bounds_ = true;
    }
    least_y_ = std::min(least_y_, reading.value > 0 ? reading.value * 0.9 : reading.high / 3);
  }

  std::string x_, y_;
  figure::Chart chart_;
  std::vector<figure::Series> theories_;  // they go beneath all the measurements
  double least_x_ = HUGE_VAL, most_x_ = -HUGE_VAL, least_y_ = HUGE_VAL;
  bool has_bars_ = false, has_bounds_ = false;
};

}  // namespace

figure::Figure curves_figure(std::span<const Record> records, const CurveOptions& options) {
  if (records.empty()) throw UsageError("there are no results to draw.");
  const std::vector<CurvePoint> points(records.begin(), records.end());
  const std::string x = options.x.empty() ? swept_column(points) : numeric_column("--x", options.x, points);
  const bool in_time =
      std::ranges::all_of(records, [](const Record& record) { return record.utilisation.has_value(); });
  const char* const usual_y = in_time ? "utilisation" : "ber";
  CurvesChart chart(x, numeric_column("--y", options.y.empty() ? usual_y : options.y, points));
  const auto [curves, shared] = group_curves(points, x);
  const Record* awaited = records.data() + (records.size() - options.awaited);
  for (std::size_t i = 0; i < curves.size(); ++i) chart.add(curves[i], figure::series_style(i), awaited);

  figure::Figure figure(options.title, fmt::format("{}", fmt::join(shared, " · ")));
  figure.add(chart.finish());
  return figure;
}

}  // namespace linklab
