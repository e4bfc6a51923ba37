#include "linklab/figure/drawing.hpp"

#include <cmath>
#include <numbers>

#include "backends.hpp"
#include "linklab/text/text.hpp"

namespace linklab::figure {
namespace {

// Corners around a centre, the first `turn` of a turn from the top. Every other one is `dent` times as far out.
std::vector<Point> corners_around(Point centre, double radius, int count, double turn = 0, double dent = 1) {
  std::vector<Point> corners;
  for (int i = 0; i < count; ++i) {
    const double angle = 2 * std::numbers::pi * (turn + static_cast<double>(i) / count);
    corners.push_back(centre + Point{std::sin(angle), -std::cos(angle)} * (i % 2 == 0 ? radius : radius * dent));
  }
  return corners;
}

std::vector<Point> marker_corners(Point at, Marker shape, double radius) {
  if (shape == Marker::circle) return corners_around(at, radius, radius < 2 ? 8 : 20);
  if (shape == Marker::square) return corners_around(at, 1.25 * radius, 4, 0.125);
  if (shape == Marker::star) return corners_around(at, 1.5 * radius, 10, 0, 0.45);
  if (shape == Marker::triangle || shape == Marker::wedge)
    return corners_around(at, 1.35 * radius, 3, shape == Marker::wedge ? 0.5 : 0);
  return corners_around(at, 1.3 * radius, 4, shape == Marker::cross ? 0.125 : 0);
}

// XML forbids U+FFFE and U+FFFF, and cairo refuses every noncharacter.
std::string drawable(std::string_view text) {
  const std::string safe = printable(text);
  std::string out;
  for (std::string_view rest = safe; !rest.empty();) {
    const Utf8Character character = first_character(rest);
    const char32_t code = character.code_point.value_or(0xffff);
    const bool forbidden = (code & 0xfffe) == 0xfffe || (code >= 0xfdd0 && code <= 0xfdef);
    out += forbidden ? "\ufffd" : rest.substr(0, character.size);
    rest.remove_prefix(character.size);
  }
  return out;
}

}  // namespace

std::vector<double> dash_pattern(const Pen& pen) {
  const double unit = std::max(pen.width, 0.9);
  if (pen.dash == Dash::dashed) return {4 * unit, 2.5 * unit};
  if (pen.dash == Dash::dotted) return {unit, 1.7 * unit};
  if (pen.dash == Dash::dash_dot) return {5 * unit, 1.7 * unit, unit, 1.7 * unit};
  if (pen.dash == Dash::long_dash) return {8 * unit, 2.5 * unit};
  return {};
}

std::string escaped(std::string_view text, std::string_view special,
                    const std::vector<std::string_view>& replacements) {
  std::string out;
  for (const char& c : text)
    out += special.find(c) == special.npos ? std::string_view(&c, 1) : replacements[special.find(c)];
  return out;
}

void Drawing::line(std::vector<Point> points, Pen pen) {
  if (points.size() > 1) shapes_.emplace_back(Path{std::move(points), pen, {}, false});
}

void Drawing::polygon(std::vector<Point> points, std::optional<Colour> fill, std::optional<Pen> pen) {
  if (points.size() > 2) shapes_.emplace_back(Path{std::move(points), pen, fill, true});
}

void Drawing::rectangle(Box box, std::optional<Colour> fill, std::optional<Pen> pen) {
  polygon({{box.left, box.top}, {box.right, box.top}, {box.right, box.bottom}, {box.left, box.bottom}}, fill, pen);
}

void Drawing::circle(Point centre, double radius, std::optional<Colour> fill, std::optional<Pen> pen) {
  polygon(corners_around(centre, radius, 64), fill, pen);
}

void Drawing::marker(Point at, Marker shape, double radius, Colour colour, bool hollow) {
  std::vector<Point> corners = marker_corners(at, shape, radius);
  if (shape == Marker::cross || shape == Marker::plus) {
    line({corners[0], corners[2]}, {colour, 0.4 * radius});
    line({corners[1], corners[3]}, {colour, 0.4 * radius});
  } else if (hollow) {
    polygon(std::move(corners), colours::white, Pen{colour, 0.9});
  } else {
    polygon(std::move(corners), colour);
  }
}

void Drawing::arrow(std::vector<Point> points, Pen pen, double head) {
  if (points.size() < 2) return;
  const Point tip = points.back();
  const auto from_tip = [&](Point point) { return std::hypot(point.x - tip.x, point.y - tip.y); };
  while (points.size() > 1 && from_tip(points.back()) < head) points.pop_back();
  if (from_tip(points.back()) == 0) return;
  const Point back = (points.back() - tip) * (head / from_tip(points.back())), side = Point{-back.y, back.x} * 0.38;
  points.push_back(tip + back * 0.9);
  line(std::move(points), pen);
  polygon({tip, tip + back + side, tip + back - side}, pen.colour);
}

void Drawing::text(Point at, std::string_view text, TextStyle style) {
  if (text.empty()) return;
  const double half_capital = 0.365 * style.size;
  const Point baseline = at + (style.upright ? Point{half_capital, 0} : Point{0, half_capital});
  shapes_.emplace_back(Text{baseline, drawable(text), style});
}

double text_width(std::string_view text, const TextStyle& style) { return measure_text(drawable(text), style); }

std::string shortened(std::string_view text, double width, const TextStyle& style) {
  constexpr std::size_t longest_that_may_fit = 1024;
  if (text.size() <= longest_that_may_fit && text_width(text, style) <= width) return std::string(text);
  std::string kept;
  while (!text.empty() && kept.size() < longest_that_may_fit) {
    const std::string next(text.substr(0, first_character(text).size));
    if (text_width(kept + next + "…", style) > width) break;
    kept += next;
    text.remove_prefix(next.size());
  }
  return kept + "…";
}

}  // namespace linklab::figure
