#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "linklab/core/bits.hpp"
#include "linklab/figure/drawing.hpp"

namespace linklab::figure {

enum class Format : std::uint8_t { svg, png, pdf };

// By the file's ending, in any case. Throws a UsageError that begins with `what`, such as "--plot".
Format format_of(std::string_view what, std::string_view path);

// One picture in a figure. It owns its data. chart.hpp, state_diagram.hpp and waveforms.hpp make panels.
struct Panel {
  std::string title;
  std::string note;  // a quiet line under the title, such as "the first 64 of 1024 bits"
  double height = 0;
  std::function<void(Drawing&, Box)> draw;
};

// Rows of panels, from the top down. The same figure always gives the same bytes.
class Figure {
 public:
  explicit Figure(std::string title = {}, std::string note = {}) : title_(std::move(title)), note_(std::move(note)) {}

  Figure& add(Panel panel) { return add_row({std::move(panel)}); }
  Figure& add_row(std::vector<Panel> side_by_side);

  // `warn` is told if some text cannot be drawn as it is.
  [[nodiscard]] Bytes render(Format format, const std::function<void(std::string_view)>& warn = {}) const;
  [[nodiscard]] std::string svg() const;

  // What render() writes: the shapes, and the page that holds them.
  struct Page {
    Drawing drawing;
    double width = 0, height = 0;
    std::string title;
  };
  [[nodiscard]] Page lay_out() const;

 private:
  std::string title_, note_;
  std::vector<std::vector<Panel>> rows_;
};

}  // namespace linklab::figure
