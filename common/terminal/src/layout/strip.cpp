#include "linklab/terminal/strip.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "linklab/report/words.hpp"

namespace linklab::view {
namespace {

struct Band {
  std::span<const Column> columns;
  std::uint64_t count = 0;
  unsigned priority = 0;
  bool shown = false;
};

std::size_t column_width(const Column& column) {
  std::size_t width = 0;
  for (const Line& cell : column.cells) width = std::max(width, cell.width());
  return width;
}

std::vector<Band> wrap_into_bands(std::span<const Column> columns, std::size_t width) {
  std::vector<Band> bands;
  std::size_t used = 0;
  for (const Column& column : columns) {
    used += column.gap + column_width(column);
    if (bands.empty() || used > width) {
      bands.emplace_back();
      used = column_width(column);
    }
    Band& band = bands.back();
    band.columns = {&column - band.columns.size(), band.columns.size() + 1};
    band.count += column.count;
    band.priority = std::max(band.priority, column.priority);
  }
  return bands;
}

void choose_bands(std::vector<Band>& bands, std::size_t limit) {
  for (limit = std::min(limit, bands.size()); limit > 0; --limit) {
    std::ranges::max_element(bands, {}, [](const Band& band) { return band.shown ? 0 : band.priority + 1; })->shown =
        true;
  }
}

Line draw_brace(const Brace& brace, std::size_t width) {
  if (brace.name.empty()) return Line().pad_to(width);
  const Ink ink = brace.ink == Ink::payload ? Ink::faint : brace.ink;
  const Line name(brace.name.size() <= width ? brace.name : brace.initial, ink);
  if (width < name.width() + 2) return name.centred(width);
  const std::size_t strokes = width - name.width() - 2;
  return Line("└", ink).repeat("─", strokes / 2, ink).add(name).repeat("─", strokes - strokes / 2, ink).add("┘", ink);
}

Line brace_row(std::span<const Column> columns) {
  Line row;
  for (std::size_t i = 0; i < columns.size();) {
    const Brace& brace = columns[i].brace;
    if (i > 0) row.repeat(" ", columns[i].gap);
    std::size_t width = column_width(columns[i]);
    for (++i; i < columns.size() && columns[i].brace.name == brace.name; ++i) {
      width += columns[i].gap + column_width(columns[i]);
    }
    row.add(draw_brace(brace, width));
  }
  return row;
}

Line cell_row(std::span<const Column> columns, std::size_t index) {
  Line row;
  for (const Column& column : columns) {
    if (&column != columns.data()) row.repeat(" ", column.gap);
    row.add(column.cells.at(index).centred(column_width(column)));
  }
  return row;
}

std::string extent_words(const Strip& strip, Range shown, bool unbroken) {
  if (unbroken && shown.begin > 0) return fmt::format("{} of {}", span_words(strip.unit, shown), grouped(strip.total));
  return fmt::format("{}{} of {}", unbroken ? "first " : "", grouped(shown.size()), counted(strip.total, strip.unit));
}

}  // namespace

StripLayout lay_out(const Strip& strip, std::size_t width) {
  std::size_t gutter = 0;
  for (const std::string& label : strip.labels) gutter = std::max(gutter, label.empty() ? 0 : label.size() + 1);
  std::vector<Band> bands = wrap_into_bands(strip.columns, width - std::min(width, gutter));
  choose_bands(bands, strip.max_bands);

  StripLayout layout;
  const auto add_row = [&](std::string_view label, const Line& row) {
    if (!row.blank()) layout.lines.push_back(Line(label, Ink::faint).pad_to(gutter).add(row).cut(width));
  };
  std::uint64_t first = strip.first, shown = 0, skipped = 0;
  bool unbroken = true;
  for (const Band& band : bands) {
    if (!band.shown) {
      (shown == 0 ? first : skipped) += band.count;
      continue;
    }
    if (skipped > 0) {
      add_row("", Line("… " + counted(skipped, strip.unit) + " left out", Ink::faint));
      unbroken = false;
    }
    for (std::size_t row = 0; row <= strip.labels.size(); ++row) {
      if (row == strip.key_rows.begin) layout.key_lines = range_at(layout.lines.size(), 0);
      row < strip.labels.size() ? add_row(strip.labels[row], cell_row(band.columns, row))
                                : add_row("", brace_row(band.columns));
      if (strip.key_rows.contains(row)) layout.key_lines.end = layout.lines.size();
    }
    shown += band.count;
    skipped = 0;
  }
  if (shown < strip.total) layout.extent = extent_words(strip, range_at(first, shown), unbroken);
  return layout;
}

}  // namespace linklab::view
