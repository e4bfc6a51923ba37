#include "linklab/console/view/page.hpp"

#include <algorithm>

namespace linklab::view {

Page::Page(const Terminal& terminal)
    : width_(std::clamp(terminal.width, Terminal::min_width, Terminal::max_width)), colour_(terminal.colour) {}

void Page::title(std::string_view name, const Line& note) { rule("━", name, note, {}); }

void Page::heading(std::string_view name, const Line& note, std::string_view aside) { rule("─", name, note, aside); }

void Page::section(std::string_view name, const Line& note, const Strip& strip) {
  const StripLayout layout = lay_out(strip, body_width());
  heading(name, note, layout.extent);
  for (const Line& row : layout.lines) line(row);
}

void Page::line(const Line& text) { emit(Line().pad_to(margin).add(text)); }

void Page::item(const Line& label, const Line& text) {
  // Beside a long label, a narrow terminal would leave the text no room.
  const bool beside = label.width() <= body_width() / 2;
  const std::size_t indent = beside ? label.width() : margin;
  if (!beside) {
    for (const Line& row : label.wrapped(body_width())) line(row);
  }
  Line start = beside ? label : Line();
  for (const Line& row : text.wrapped(body_width() - indent)) {
    line(start.pad_to(indent).add(row));
    start = {};
  }
}

// What does not fit on the rule goes beneath it.
void Page::rule(std::string_view stroke, std::string_view name, const Line& note, std::string_view aside) {
  Line left = Line(stroke, Ink::faint).add(" ").add(name, Ink::strong).add(" ");
  const bool note_fits = left.width() + note.width() + 2 <= width_;
  if (note_fits && !note.blank()) left.add(" ").add(note).add(" ");
  const bool aside_fits = left.width() + aside.size() + 2 <= width_;
  const Line right = aside_fits && !aside.empty() ? Line(" ").add(aside, Ink::faint) : Line();
  left.repeat(stroke, width_ - std::min(width_, left.width() + right.width()), Ink::faint);
  emit(left.add(right));
  if (!note_fits) item({}, note);
  if (!aside_fits) item({}, Line(aside, Ink::faint));
}

void Page::emit(const Line& text) { text_ += text.cut(width_).str(colour_) + '\n'; }

}  // namespace linklab::view
