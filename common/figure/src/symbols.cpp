#include "linklab/figure/symbols.hpp"
#include "linklab/core/modulation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <numeric>

namespace linklab::figure {
namespace {

constexpr double square_side = 190;

double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }

// How symbols of any dimension are laid on a page.
enum class Plane : std::uint8_t { line, quadrature, tones, envelopes, wheel };

Plane plane_of(const Modulation& modulation) {
  const Constellation& constellation = modulation.constellation();
  if (modulation.carriers().tones.size() > 2) return Plane::wheel;
  if (constellation.dimensions == 1) return Plane::line;
  if (!modulation.carriers().has_several_tones()) return Plane::quadrature;
  return modulation.carriers().in_plane ? Plane::envelopes : Plane::tones;
}

// Each tone has a spoke. A symbol lies as far out as its strongest tone is strong, and leans towards the runner-up
// until, at a tie, it lies on the border between two spokes.
Point on_wheel(const Carriers& carriers, std::span<const float> point) {
  const std::size_t tones = carriers.tones.size();
  std::vector<std::pair<double, std::size_t>> strengths;
  for (std::size_t tone = 0; tone < tones; ++tone) {
    const double strength = carriers.in_plane ? std::hypot(point[2 * tone], point[2 * tone + 1]) : point[tone];
    strengths.emplace_back(std::isnan(strength) ? 0 : strength, tone);
  }
  std::ranges::sort(strengths, std::greater());
  const auto [best, tone] = strengths[0];
  const double lean = best > 0 ? std::max(strengths[1].first, 0.0) / best : 0;
  const double side = (strengths[1].second + tones - tone) % tones <= tones / 2 ? 0.5 : -0.5;
  const double angle = 2 * std::numbers::pi * (static_cast<double>(tone) + side * lean) / static_cast<double>(tones);
  return Point{std::cos(angle), std::sin(angle)} * std::abs(best);
}

Point projected(const Modulation& modulation, std::span<const float> point) {
  const Plane plane = plane_of(modulation);
  if (plane == Plane::wheel) return on_wheel(modulation.carriers(), point);
  if (plane == Plane::envelopes) return {std::hypot(point[0], point[1]), std::hypot(point[2], point[3])};
  return {point[0], plane == Plane::line ? 0 : point[1]};
}

// The distinct ideal points, with their bits. Three-level chips go by their signs.
std::vector<Chart::Label> ideal_points(const Link& link) {
  const Constellation& constellation = link.modulation()->constellation();
  std::vector<Chart::Label> ideals;
  for (std::size_t label = 0; label < constellation.size(); ++label) {
    const Point at = projected(*link.modulation(), constellation.point(label));
    if (std::ranges::count(ideals, at, &Chart::Label::at) > 0) continue;
    ideals.push_back({at, fmt::format("{:0{}b}", label, constellation.bits_per_symbol)});
    if (link.at_baseband() && link.alphabet() == Alphabet::ternary)
      ideals.back().text = at.x == 0 ? "0" : at.x > 0 ? "+1" : "−1";
  }
  return ideals;
}

const Chart::Label* nearest_ideal(const std::vector<Chart::Label>& ideals, Point point) {
  return &*std::ranges::min_element(ideals, {},
                                    [&](const auto& ideal) { return dot(ideal.at - point, ideal.at - point); });
}

// The part of a convex polygon that is nearer to `own` than to `other`.
std::vector<Point> nearer_part(const std::vector<Point>& corners, Point own, Point other) {
  const auto side = [&](Point point) { return dot(point - (own + other) * 0.5, other - own); };
  std::vector<Point> kept;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Point a = corners[i], b = corners[(i + 1) % corners.size()];
    if (side(a) <= 0) kept.push_back(a);
    if (side(a) * side(b) < 0) kept.push_back(a + (b - a) * (side(a) / (side(a) - side(b))));
  }
  return kept;
}

std::vector<Chart::Region> decision_regions(const std::vector<Chart::Label>& ideals, const Chart& chart) {
  const double x = 2 * std::max(*chart.x.max, -*chart.x.min), y = 2 * std::max(*chart.y.max, -*chart.y.min);
  std::vector<Chart::Region> regions;
  for (const auto& own : ideals) {
    std::vector<Point> corners = {{-x, -y}, {x, -y}, {x, y}, {-x, y}};
    for (const auto& other : ideals) corners = nearer_part(corners, own.at, other.at);
    regions.push_back({corners, ideals.size() == 2 && !regions.empty() ? 0xf2f2f2 : colours::white});
  }
  return regions;
}

// Both axes get one range, so that distances are true. On a line, the other axis counts the symbols.
void set_plane_axes(Chart& chart, Plane plane, const std::vector<Point>& points, std::size_t symbols) {
  double low = 0, high = 0;
  for (const Point point : points) {
    if (!std::isfinite(point.x + point.y)) continue;
    low = std::min({low, point.x, point.y});
    high = std::max({high, point.x, point.y});
  }
  if (plane == Plane::quadrature || plane == Plane::wheel) low = -(high = std::max(high, -low));
  const double margin = 0.14 * (high - low);
  chart.x = chart.y = {.unit = "V", .min = low - margin, .max = high + margin};
  const std::string measure = plane == Plane::envelopes ? "Envelope" : "Amplitude";
  chart.x.label = plane == Plane::quadrature ? "In phase, I" : measure + " of the tone for 0";
  chart.y.label = plane == Plane::quadrature ? "Quadrature, Q" : measure + " of the tone for 1";
  if (plane == Plane::wheel) {
    chart.x.label = "Strongest tone, on its own spoke";
    chart.y.label = "Strongest tone";
  }
  if (plane != Plane::line) return;
  const double count = std::max(static_cast<double>(symbols), 10.0);
  chart.x.label = "Correlator output";
  chart.y = {.label = "Symbol number", .min = -0.03 * count, .max = 1.18 * count};
}

// The receiver's measure of the symbol-long window that begins at a sample. At a symbol's start, it is what the
// receiver decides on. A coherent receiver's carrier keeps its own phase while the window slides.
double filter_output(const Modulation& modulation, std::span<const float> samples, std::size_t begin) {
  const Carriers& carriers = modulation.carriers();
  const Plane plane = plane_of(modulation);
  const std::size_t length = carriers.samples_per_symbol, shift = plane == Plane::envelopes ? 0 : begin;
  std::vector<float> point(modulation.constellation().dimensions);
  for (std::size_t d = 0; d < point.size(); ++d) {
    for (std::size_t n = 0; n < length; ++n)
      point[d] += samples[begin + n] * carriers.references[d * length + (shift + n) % length];
  }
  const Point at = projected(modulation, point);
  return plane == Plane::tones || plane == Plane::envelopes ? at.y - at.x : at.x;
}

// Bare samples make an eye only without a carrier, and with little noise.
bool raw_eye_is_open(const Link& link, std::span<const float> samples) {
  constexpr double most_noise = 0.15;  // volts, r.m.s.
  const std::size_t length = link.modulation()->carriers().samples_per_symbol;
  if (!link.at_baseband() || length < 8) return false;
  double sum = 0;
  for (std::size_t n = 1; n < samples.size(); ++n)
    sum += n % length == 0 ? 0 : std::pow(samples[n] - samples[n - 1], 2);
  return sum < 2 * most_noise * most_noise * static_cast<double>(samples.size());
}

// `value(trace, step)` gives the signal, and `time(step)` the time in symbols, for 2 * steps + 1 steps.
Chart eye_of(const Link& link, std::size_t traces, std::size_t steps, std::string_view where, const auto& time,
             const auto& value) {
  const double period = 1 / link.options().symbol_rate;
  const Plane plane = plane_of(*link.modulation());
  const char* output = plane == Plane::line         ? "Filter output"
                       : plane == Plane::quadrature ? "Filter output, I"
                       : plane == Plane::wheel      ? "Highest tone less lowest"
                                                    : "Tone for 1 less tone for 0";
  Chart chart{.title = "Eye",
              .note = traces == 0 ? "An eye needs three symbols." : fmt::format("{} traces, {}.", traces, where),
              .x = {.label = "Time from the decision", .unit = "s", .si_prefix = true, .min = -period, .max = period},
              .y = {.label = output, .unit = "V"},
              .height = square_side,
              .square = true};
  Series eye{.style = {.width = 0.6, .opacity = traces > 40 ? 0.3 : 0.6}};
  double low = 0, high = 0;
  for (std::size_t trace = 0; trace < traces; ++trace) {
    for (std::size_t step = 0; step <= 2 * steps; ++step) {
      const double volts = eye.points.emplace_back(Point{time(step) * period, value(trace, step)}).y;
      if (!std::isfinite(volts)) continue;
      low = std::min(low, volts);
      high = std::max(high, volts);
    }
    eye.points.push_back({0, std::numeric_limits<double>::quiet_NaN()});
  }
  if (high - low < 1e-12) high = 0.5;
  chart.y.min = low - 0.08 * (high - low);
  chart.y.max = high + 0.08 * (high - low);
  chart.series = {eye};
  return chart;
}

}  // namespace

ConstellationPlot plot_constellation(const Link& link, const Trace::KeptLayer& received, const Trace::KeptLayer* sent,
                                     std::size_t most_symbols) {
  constexpr std::size_t most_labels = 32;
  const Constellation& constellation = link.modulation()->constellation();
  const Plane plane = plane_of(*link.modulation());
  // A recovered clock also finds the symbols that close a burst, which are not its own.
  const std::size_t width = constellation.dimensions,
                    total = std::min(received.size, sent != nullptr ? sent->size : received.size) / width;
  const std::size_t count = std::min({received.values.size() / width, total, most_symbols});
  const auto sent_points = sent != nullptr ? std::span(sent->values) : std::span<const float>();
  std::vector<Chart::Label> ideals = ideal_points(link);

  Series right{"received", Series::markers, {.colour = colours::sky, .radius = count > 300 ? 1.1 : 1.6}};
  Series wrong{"wrong", Series::markers, {.colour = colours::vermilion, .marker = Marker::cross, .radius = 2.2}};
  Series ideal{"ideal", Series::markers, {.colour = colours::black, .marker = Marker::plus, .radius = 3}};
  ConstellationPlot plot;
  std::vector<Point> all;
  for (std::size_t i = 0; i < count; ++i) {
    const Point at =
        all.emplace_back(projected(*link.modulation(), std::span(received.values).subspan(i * width, width)));
    const bool mistaken =
        (i + 1) * width <= sent_points.size() &&
        nearest_ideal(ideals, at) !=
            nearest_ideal(ideals, projected(*link.modulation(), sent_points.subspan(i * width, width)));
    plot.places.push_back({at.x, plane == Plane::line ? static_cast<double>(i) : at.y});
    (mistaken ? wrong : right).points.push_back(plot.places.back());
    if (mistaken) plot.wrong.push_back(i);
  }
  for (const auto& point : ideals) all.push_back(point.at);

  Chart chart{.title = "Constellation", .height = square_side, .square = true, .grid = false};
  chart.note = count < total ? fmt::format("The first {} of {} symbols", count, total)
                             : fmt::format("{} symbol{}", count, count == 1 ? "" : "s");
  if (sent != nullptr) chart.note += fmt::format(", {} wrong", wrong.points.size());
  chart.note += ". Dashes bound the decisions.";
  set_plane_axes(chart, plane, all, count);
  chart.regions = decision_regions(ideals, chart);
  for (auto& point : ideals) {
    if (plane == Plane::line) point.at.y = 0.9 * *chart.y.max;
    ideal.points.push_back(point.at);
  }
  if (ideals.size() <= most_labels) chart.labels = ideals;
  chart.series = {right, ideal};
  if (!wrong.points.empty()) chart.series.push_back(wrong);
  plot.chart = std::move(chart);
  plot.ideals = std::move(ideals);
  return plot;
}

std::vector<float> on_receivers_clock(const Link& link, std::span<const float> sent, std::span<const Mark> symbols) {
  if (link.options().timing == Timing::ideal) return {sent.begin(), sent.end()};
  const std::size_t length = link.modulation()->carriers().samples_per_symbol;
  std::vector<float> moved;
  for (const Mark& symbol : at_most(symbols, sent.size() / length)) {
    moved.resize(symbol.in.begin, moved.empty() ? 0 : moved.back());
    for (std::size_t n = 0; n < symbol.in.size(); ++n) moved.push_back(sent[n * length / symbol.in.size()]);
    sent = sent.subspan(length);
  }
  return moved;
}

Chart eye_from_notes(const Link& link, std::span<const float> traces, std::string_view where) {
  constexpr std::size_t steps = ModemNotes::eye_steps, length = 2 * steps + 1;
  return eye_of(
      link, traces.size() / length, steps, where,
      [](std::size_t step) { return static_cast<double>(step) / steps - 1; },
      [&](std::size_t trace, std::size_t step) { return traces[trace * length + step]; });
}

Chart eye_chart(const Link& link, std::span<const float> samples, std::span<const Mark> symbols,
                const ModemNotes& notes) {
  const Carriers& carriers = link.modulation()->carriers();
  if (!notes.eye.empty() || !carriers.has_simple_eye()) {
    return eye_from_notes(link, notes.eye,
                          !notes.taps.forward.empty() ? "after the equaliser"
                          : !notes.raw_eye.empty()    ? "with the gain and the carrier put right"
                                                      : "after the matched filter");
  }
  constexpr std::size_t most_traces = 150, most_steps = 50;
  const Modulation& modulation = *link.modulation();
  const std::size_t length = modulation.carriers().samples_per_symbol, steps = std::min(length, most_steps);
  std::vector<float> retimed;
  if (link.options().timing == Timing::recover) {
    for (const Mark& symbol : symbols) {
      if (symbol.in.begin + length <= samples.size()) append(retimed, samples.subspan(symbol.in.begin, length));
    }
    samples = retimed;
  }
  const std::size_t traces = std::min(std::max<std::size_t>(samples.size() / length, 2) - 2, most_traces);
  const bool raw = raw_eye_is_open(link, samples);
  const auto offset = [&](std::size_t step) { return step * length / steps; };
  Chart chart = eye_of(
      link, traces, steps, raw ? "before the matched filter" : "after the matched filter",
      [&](std::size_t step) { return static_cast<double>(offset(step)) / static_cast<double>(length) - 1; },
      [&](std::size_t trace, std::size_t step) {
        const std::size_t at = trace * length + offset(step);
        return raw ? samples[at + length / 2] : filter_output(modulation, samples, at);
      });
  if (raw) {
    chart.x.label = "Time from mid-symbol";
    chart.y.label = "Signal";
  }
  return chart;
}

}  // namespace linklab::figure
