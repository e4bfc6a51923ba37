#pragma once

#include "linklab/figure/axis.hpp"
#include "linklab/figure/drawing.hpp"

namespace linklab::figure {

// Lengths that the panels share, in points.
constexpr double page_width = 560, page_margin = 12, column_gap = 14;
constexpr double right_margin = 12;   // half of the last tick's label
constexpr double x_axis_height = 30;  // ticks, their labels and the title

constexpr double column_width(std::size_t columns) {
  return (page_width - 2 * page_margin + column_gap) / static_cast<double>(columns) - column_gap;
}

// Ticks and a title, under the box or to its left.
void draw_x_axis(Drawing& drawing, Box box, const Scale& scale);
void draw_y_axis(Drawing& drawing, Box box, const Scale& scale);

inline Axis time_axis(double seconds) {
  return {.label = "Time", .unit = "s", .si_prefix = true, .min = 0, .max = seconds};
}

}  // namespace linklab::figure
