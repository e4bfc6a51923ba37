#include "linklab/figure/state_diagram.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <numeric>

#include "backends.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/text/text.hpp"

namespace linklab::figure {
namespace {

using Edges = std::vector<StateDiagram::Edge>;
using Curve = std::vector<Point>;

constexpr double loop_reach = 30, widest_edge_label = 110;
constexpr TextStyle edge_style{.size = 7.5};

double distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }

Edges joined_edges(const Edges& edges) {
  std::map<std::pair<std::size_t, std::size_t>, std::string> labels;
  for (const auto& [from, to, label] : edges) {
    std::string& known = labels[{from, to}];
    known += (known.empty() || label.empty() ? "" : ", ") + label;
  }
  Edges joined;
  for (const auto& [ends, label] : labels) joined.push_back({ends.first, ends.second, label});
  return joined;
}

std::size_t seats_apart(std::size_t a, std::size_t b, std::size_t count) {
  return std::min((a + count - b) % count, (b + count - a) % count);
}

// Each state's seat on the ring. Pairs swap for as long as that shortens the edges.
std::vector<std::size_t> seat_states(std::size_t count, const Edges& edges) {
  std::vector<std::size_t> seats(count);
  std::iota(seats.begin(), seats.end(), 0);
  const auto length = [&] {
    std::size_t sum = 0;
    for (const auto& edge : edges) sum += seats_apart(seats.at(edge.from), seats.at(edge.to), count);
    return sum;
  };
  for (std::size_t best = length(), before = best + 1; best < before;) {
    before = best;
    for (std::size_t pair = 0; pair < count * count; ++pair) {
      std::swap(seats[pair / count], seats[pair % count]);
      if (length() >= best) std::swap(seats[pair / count], seats[pair % count]);
      best = length();
    }
  }
  return seats;
}

Curve bezier(Point a, Point b, Point c, Point d) {
  constexpr int steps = 120;
  Curve curve;
  for (int i = 0; i <= steps; ++i) {
    const double t = static_cast<double>(i) / steps, s = 1 - t;
    curve.push_back(a * (s * s * s) + b * (3 * s * s * t) + c * (3 * s * t * t) + d * (t * t * t));
  }
  return curve;
}

Box label_box(Point centre, double width) {
  return {centre.x - width / 2 - 2, centre.y - 5.5, centre.x + width / 2 + 2, centre.y + 5.5};
}

bool boxes_meet(Box a, Box b) { return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom; }

class Ring {
 public:
  explicit Ring(StateDiagram diagram)
      : diagram_(std::move(diagram)),
        edges_(joined_edges(diagram_.edges)),
        seats_(seat_states(diagram_.states.size(), edges_)),
        radius_(std::min(205.0, 62 + 14.0 * static_cast<double>(seats_.size()))) {
    const double largest = std::min(30.0, 0.24 * 2 * std::numbers::pi * radius_ / std::max(count(), 1.0));
    for (const std::string& name : diagram_.states)
      widest_name_ = std::max(widest_name_, text_width(name, {.size = 9}));
    node_radius_ = std::min(largest, std::max(17.0, widest_name_ / 2 + 6));
    names_outside_ = widest_name_ * 6 / 9 > 2 * node_radius_ - 4;
    if (names_outside_) {
      radius_ = std::min(radius_, 165.0);
      node_radius_ = 6;
    }
    for (const auto& edge : edges_) curves_.push_back(edge.from == edge.to ? loop(edge.from) : arc(edge));
    top_ = -node_radius_ - 8;
    bottom_ = -top_;
    for (std::size_t state = 0; state < seats_.size(); ++state)
      make_room(node(state).y, node_radius_ + (names_outside_ ? widest_name_ : 0) + 4);
    for (const Curve& curve : curves_) {
      for (const Point point : curve) make_room(point.y, 16);
    }
  }

  [[nodiscard]] double height() const { return bottom_ - top_; }

  void draw(Drawing& drawing, Box room) const {
    const Point origin{room.centre().x, room.top - top_};
    for (Curve curve : curves_) {
      for (Point& point : curve) point = point + origin;
      drawing.arrow(curve, {colours::dark_grey, 0.8}, 7);
    }
    std::vector<Box> taken;
    const TextStyle name_style{.size = std::clamp(9 * (2 * node_radius_ - 8) / (widest_name_ + 0.1), 5.0, 9.0)};
    for (std::size_t state = 0; state < seats_.size(); ++state) {
      const Point at = node(state);
      drawing.circle(at + origin, node_radius_, 0xe8f2f9, Pen{colours::blue, 1.2});
      if (names_outside_) {
        draw_name_outside(drawing, state, origin);
      } else {
        drawing.text(at + origin, shortened(diagram_.states[state], 2 * node_radius_ - 4, name_style), name_style);
      }
      taken.push_back({at.x - node_radius_, at.y - node_radius_, at.x + node_radius_, at.y + node_radius_});
    }
    for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
      if (edges_[edge].label.empty()) continue;
      const std::string label = shortened(edges_[edge].label, widest_edge_label, edge_style);
      const double width = text_width(label, edge_style);
      const Point at = label_place(edge, width, taken);
      taken.push_back(label_box(at, width));
      drawing.rectangle(label_box(at + origin, width), colours::white);
      drawing.text(at + origin, label, edge_style);
    }
  }

 private:
  [[nodiscard]] double count() const { return static_cast<double>(seats_.size()); }

  // Upright at the ring's top and bottom, where level names would meet.
  void draw_name_outside(Drawing& drawing, std::size_t state, Point origin) const {
    const Point out = outward(state);
    const bool upright = std::abs(out.y) > std::abs(out.x), ahead = upright ? out.y < 0 : out.x > 0;
    const TextStyle style{.size = 7.5, .align = ahead ? TextStyle::left : TextStyle::right, .upright = upright};
    drawing.text(origin + node(state) + out * (node_radius_ + 5), shortened(diagram_.states[state], 90, style), style);
  }

  // Two states lie side by side, and four make an upright square.
  [[nodiscard]] Point outward(std::size_t state) const {
    const double first = seats_.size() % 2 == 0 ? -0.5 : 0;
    const double angle = 2 * std::numbers::pi * (static_cast<double>(seats_[state]) + first) / count();
    return {std::sin(angle), -std::cos(angle)};
  }
  [[nodiscard]] Point node(std::size_t state) const { return outward(state) * radius_; }

  void make_room(double y, double margin) {
    top_ = std::min(top_, y - margin);
    bottom_ = std::max(bottom_, y + margin);
  }

  [[nodiscard]] Curve loop(std::size_t state) const {
    const Point at = node(state), out = outward(state), across{-out.y, out.x};
    const Point foot = at + out * (0.9 * node_radius_), spread = across * (0.436 * node_radius_);
    const Point far = foot + out * (loop_reach * 4 / 3);
    return bezier(foot - spread, far - across * 25, far + across * 25, foot + spread);
  }

  // An edge that passes other states bends towards the middle. One with a way back keeps to its left.
  [[nodiscard]] Curve arc(const StateDiagram::Edge& edge) const {
    const Point from = node(edge.from), to = node(edge.to), along = to - from;
    const bool passes_states = seats_apart(seats_[edge.from], seats_[edge.to], seats_.size()) > 1;
    const bool two_way =
        std::ranges::any_of(edges_, [&](const auto& other) { return other.from == edge.to && other.to == edge.from; });
    Point bend = (from + to) * (passes_states ? -0.14 : 0);
    if (two_way) bend = bend + Point{along.y, -along.x} * ((passes_states ? 17 : 22) / distance(from, to));
    Curve curve = bezier(from, from + along * (1 / 3.0) + bend, to - along * (1 / 3.0) + bend, to);
    std::erase_if(curve,
                  [&](Point point) { return std::min(distance(point, from), distance(point, to)) < node_radius_; });
    return curve;
  }

  // On its own edge, as near the middle as other labels, states and edges allow.
  [[nodiscard]] Point label_place(std::size_t edge, double width, const std::vector<Box>& taken) const {
    const Curve& curve = curves_[edge];
    const Point middle = curve.at(curve.size() / 2);
    if (edges_[edge].from == edges_[edge].to) {
      const Point out = outward(edges_[edge].from);
      return middle + Point{out.x * (width / 2 + 5), out.y * 11};
    }
    Point best = middle;
    double least = std::numeric_limits<double>::max();
    for (std::size_t i = curve.size() / 8; i < curve.size() * 5 / 6; i += 3) {
      const Box box = label_box(curve[i], width);
      const auto near = [&](Point point) {
        return boxes_meet(box, {point.x - 8, point.y - 8, point.x + 8, point.y + 8});
      };
      const auto hidden = [&](Point point) { return boxes_meet(box, {point.x, point.y, point.x, point.y}); };
      double cost = distance(curve[i], middle);
      if (near(curve.back())) cost += 100;  // the arrow's head
      for (const Box other : taken) cost += boxes_meet(box, other) ? 2000 : 0;
      for (const Curve& other : curves_) cost += &other != &curve && std::ranges::any_of(other, near) ? 60 : 0;
      for (const Curve& other : curves_) cost += &other != &curve && std::ranges::any_of(other, hidden) ? 150 : 0;
      if (cost >= least) continue;
      least = cost;
      best = curve[i];
    }
    return best;
  }

  StateDiagram diagram_;
  Edges edges_;
  std::vector<std::size_t> seats_;
  double radius_, node_radius_ = 0, widest_name_ = 0, top_ = 0, bottom_ = 0;
  bool names_outside_ = false;  // where they would not fit in the circles
  std::vector<Curve> curves_;
};

std::string dot_string(std::string_view text) {
  return '"' + escaped(printable(text), R"(&"\)", {"&amp;", R"(\")", R"(\\)"}) + '"';
}

}  // namespace

Panel state_diagram_panel(StateDiagram diagram) {
  if (diagram.states.size() > max_drawn_states) {
    throw UsageError(
        fmt::format("a diagram of {} states is too crowded to draw; the most is {}. A .dot file, for "
                    "Graphviz, takes any number.",
                    diagram.states.size(), max_drawn_states));
  }
  Panel panel{diagram.title, diagram.note};
  const Ring ring(std::move(diagram));
  panel.height = ring.height();
  panel.draw = [ring](Drawing& drawing, Box room) { ring.draw(drawing, room); };
  return panel;
}

std::string to_graphviz(const StateDiagram& diagram) {
  std::string out =
      fmt::format("digraph states {{\n  label={};\n  rankdir=LR;\n  node [shape=circle];\n", dot_string(diagram.title));
  for (std::size_t state = 0; state < diagram.states.size(); ++state) {
    out += fmt::format("  s{} [label={}];\n", state, dot_string(diagram.states[state]));
  }
  for (const auto& [from, to, label] : joined_edges(diagram.edges))
    out += fmt::format("  s{} -> s{} [label={}];\n", from, to, dot_string(label));
  return out + "}\n";
}

}  // namespace linklab::figure
