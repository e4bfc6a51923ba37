#include "linklab/report/needed_ebn0.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "curve_groups.hpp"
#include "linklab/analysis/capacity.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/figure/chart.hpp"

namespace linklab {
namespace {

// The last time that the curve falls through the rate, since beyond that it stays below.
std::optional<double> crossing_of(const Curve& curve, double ber) {
  std::optional<double> found;
  for (std::size_t i = 1; i < curve.points.size(); ++i) {
    const Record &left = curve.points[i - 1]->record(), &right = curve.points[i]->record();
    if (!left.ebn0_db || !right.ebn0_db || !(left.ber >= ber && ber > right.ber && right.ber > 0)) continue;
    found = std::lerp(*left.ebn0_db, *right.ebn0_db, std::log(left.ber / ber) / std::log(left.ber / right.ber));
  }
  return found;
}

// Both limits run on to where the axes end.
std::vector<figure::Series> limit_lines(double top_rate, double right_db) {
  const figure::Style grey{.colour = figure::colours::dark_grey};
  figure::Series any{"Shannon's limit", figure::Series::line, grey},
      two{"the limit with two levels", figure::Series::line, grey};
  two.style.dash = figure::Dash::dashed;
  for (int step = 0; step <= 200; ++step) {
    const double rate = std::max(top_rate * step / 200, 1e-4), snr = std::pow(10, (step / 4.0 - 30) / 10);
    any.points.push_back({shannon_ebn0_db(rate), rate});
    const figure::Point point{10 * std::log10(snr / (2 * two_level_capacity(snr))), two_level_capacity(snr)};
    if (point.x <= right_db && point.y <= top_rate) two.points.push_back(point);
  }
  return {any, two};
}

}  // namespace

std::vector<NeededEbN0> needed_ebn0(std::span<const Record> records, double ber) {
  if (records.empty()) throw UsageError("there are no results to draw.");
  const auto counts_before_correction = [](const Record& record) {
    const auto position = record.link.find("corrector-position");
    return position != record.link.end() && position->second == "inside";
  };
  if (std::ranges::any_of(records, counts_before_correction))
    throw UsageError("--needed: with --corrector-position inside, ber is counted before correction. Sweep it outside.");
  std::vector<NeededEbN0> links;
  const std::vector<CurvePoint> points(records.begin(), records.end());
  // Each code may have the payload that fills its words.
  const auto [curves, shared] = group_curves(points, "ebn0_db", "max_payload");
  for (const Curve& curve : curves) {
    const double rate = curve.points.empty() ? 0 : bits_per_dimension(curve.points.front()->record()).value_or(0);
    const std::string name = curve.label.empty() ? fmt::to_string(fmt::join(shared, ", ")) : curve.label;
    if (rate > 0) links.push_back({name, rate, crossing_of(curve, ber), shannon_ebn0_db(rate)});
  }
  if (std::ranges::none_of(links, [](const NeededEbN0& link) { return link.ebn0_db.has_value(); })) {
    throw UsageError(
        fmt::format("--needed: no curve has a point with errors on each side of a bit error rate of {:g}. "
                    "Sweep --ebn0 further, or with more --max-bits.",
                    ber));
  }
  return links;
}

figure::Figure needed_ebn0_figure(std::span<const NeededEbN0> links, double ber, const std::string& title) {
  figure::Chart chart{.note = "No code can lie above or to the left of the limit.",
                      .x = {.label = fmt::format("Eb/N0 for a bit error rate of {:g}", ber), .unit = "dB", .min = -2},
                      .y = {.label = "Rate", .unit = "bits per real dimension", .min = 0},
                      .height = 280};
  double top_rate = 0, right_db = 0;
  for (const NeededEbN0& link : links) {
    if (!link.ebn0_db) continue;
    figure::Style style = figure::series_style(chart.series.size());
    style.radius = 3.6;
    chart.series.push_back({link.link, figure::Series::markers, style, {{*link.ebn0_db, link.rate}}});
    top_rate = std::max(top_rate, 1.1 * link.rate);
    right_db = std::max({right_db, std::ceil(*link.ebn0_db + 0.3), std::ceil(shannon_ebn0_db(top_rate))});
  }
  chart.x.max = right_db;
  chart.y.max = top_rate;
  append(chart.series, limit_lines(top_rate, right_db));
  figure::Figure figure(title, "");
  figure.add(figure::chart_panel(std::move(chart)));
  return figure;
}

}  // namespace linklab
