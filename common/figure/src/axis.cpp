#include "linklab/figure/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "layout.hpp"

namespace linklab::figure {
namespace {

constexpr double slack = 1e-9;  // rounding must not cost the tick at an end, or add one

// An axis stays within these, so that rounding its ends and its step neither overflows nor gives 0.
constexpr double tiniest = 1e-300, hugest = 1e300;

int decade_of(double value) { return static_cast<int>(std::floor(std::log10(value) + slack)); }

struct Prefix {
  double factor = 1;
  std::string symbol;
};

Prefix prefix_for(double value) {
  constexpr std::array symbols = {"f", "p", "n", "µ", "m", "", "k", "M", "G", "T"};
  if (!std::isnormal(value)) return {};
  const int place = std::clamp(static_cast<int>(std::floor(decade_of(std::abs(value)) / 3.0)) + 5, 0, 9);
  return {std::pow(1000.0, place - 5), symbols.at(static_cast<std::size_t>(place))};
}

std::string power_of_ten(int exponent) {
  constexpr std::array digits = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  if (exponent == 0) return "1";
  std::string text = exponent < 0 ? "10⁻" : "10";
  for (const char digit : std::to_string(std::abs(exponent))) text += digits.at(static_cast<std::size_t>(digit - '0'));
  return text;
}

std::string tick_label(double value, double step) {
  const int decimals = std::max(0, -decade_of(step));
  const double size = std::abs(value);
  if (size < step / 2) return "0";
  return (value < 0 ? "−" : "") +
         (decimals > 4 || step >= 1e5 ? fmt::format("{:.5g}", size) : fmt::format("{:.{}f}", size, decimals));
}

// The least of 1, 2 or 5 times a power of ten that is no less than `least`.
double round_step(double least) {
  const double decade = std::pow(10.0, decade_of(least));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * decade >= least * (1 - slack)) return factor * decade;
  }
  return 10 * decade;
}

std::string axis_title(const Axis& axis, const std::string& prefix = {}) {
  return axis.unit.empty() ? axis.label : fmt::format("{} ({}{})", axis.label, prefix, axis.unit);
}

Scale linear_scale(const Axis& axis, double low, double high, double labels) {
  if (high - low <= std::max(slack * std::abs(low), tiniest)) {
    const double room = std::abs(low) < tiniest ? 1 : std::abs(low) / 2;
    high = low + room;
    if (!axis.min) low -= room;
  }
  const double step = round_step((high - low) / labels);
  if (!axis.min) low = std::floor(low / step + slack) * step;
  if (!axis.max) high = std::ceil(high / step - slack) * step;

  const Prefix prefix = axis.si_prefix ? prefix_for(std::max(-low, high)) : Prefix{};
  Scale scale{low, high, false, axis_title(axis, prefix.symbol)};
  for (auto count = std::llround(std::ceil(low / step - slack)); static_cast<double>(count) <= high / step + slack;
       ++count) {
    const double value = static_cast<double>(count) * step;
    scale.ticks.push_back({value, tick_label(value / prefix.factor, step / prefix.factor)});
  }
  return scale;
}

Scale log_scale(const Axis& axis, double low, double high, double labels) {
  if (!axis.min) low = std::pow(10.0, decade_of(low));
  if (!axis.max) high = std::pow(10.0, std::ceil(std::log10(high) - slack));
  if (high <= low) (axis.max ? low : high) = axis.max ? high / 10 : low * 10;

  Scale scale{low, high, true, axis_title(axis)};
  const double decades = std::log10(high) - std::log10(low);
  const int stride = static_cast<int>(std::ceil(decades / (2 * labels)));
  for (int decade = decade_of(low); decade <= decade_of(high); ++decade) {
    for (int digit = 1; digit <= (decades <= labels ? 9 : 1); ++digit) {
      const double value = digit * std::pow(10.0, decade);
      if (value < low * (1 - slack) || value > high * (1 + slack)) continue;
      std::string label = digit == 1 && decade % stride == 0 ? power_of_ten(decade) : "";
      if (decades < 1.5 && (digit == 2 || digit == 5)) label = fmt::format("{}×{}", digit, power_of_ten(decade));
      scale.ticks.push_back({value, decade == 0 && !label.empty() ? std::to_string(digit) : label});
    }
  }
  return scale;
}

}  // namespace

double Scale::share(double value) const {
  return log ? (std::log(value) - std::log(min)) / (std::log(max) - std::log(min)) : (value - min) / (max - min);
}

Scale fit_scale(const Axis& axis, double low, double high, double labels) {
  if (low > high) {
    low = axis.log ? 0.1 : 0;
    high = 1;
  }
  low = std::clamp(axis.min.value_or(low), -hugest, hugest);
  high = std::clamp(axis.max.value_or(high), -hugest, hugest);
  labels = std::max(labels, 2.0);
  if (!axis.log) return linear_scale(axis, low, high, labels);
  return log_scale(axis, std::max(low, tiniest), std::max(high, tiniest), labels);
}

std::string with_si_prefix(double value, const std::string& unit) {
  const Prefix prefix = prefix_for(value);
  return fmt::format("{:.4g} {}{}", value / prefix.factor, prefix.symbol, unit);
}

void draw_x_axis(Drawing& drawing, Box box, const Scale& scale) {
  drawing.line({{box.left, box.bottom}, {box.right, box.bottom}}, {});
  for (const auto& [value, label] : scale.ticks) {
    const Point foot{box.left + scale.share(value) * box.width(), box.bottom};
    drawing.line({foot, foot + Point{0, label.empty() ? 1.8 : 3.5}}, {});
    drawing.text(foot + Point{0, 10}, label);
  }
  drawing.text({box.centre().x, box.bottom + 23}, scale.title, {.size = 8.5});
}

void draw_y_axis(Drawing& drawing, Box box, const Scale& scale) {
  double widest = 0;
  drawing.line({{box.left, box.top}, {box.left, box.bottom}}, {});
  for (const auto& [value, label] : scale.ticks) {
    const Point foot{box.left, box.bottom - scale.share(value) * box.height()};
    drawing.line({foot, foot - Point{label.empty() ? 1.8 : 3.5, 0}}, {});
    drawing.text(foot - Point{6, 0}, label, {.align = TextStyle::right});
    widest = std::max(widest, text_width(label));
  }
  drawing.text({box.left - widest - 15, box.centre().y}, scale.title, {.size = 8.5, .upright = true});
}

}  // namespace linklab::figure
