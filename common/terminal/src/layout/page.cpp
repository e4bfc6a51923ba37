#include "linklab/terminal/page.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace linklab::view {

Page::Page(const Terminal& terminal)
    : width_(std::clamp(terminal.width, Terminal::min_width, Terminal::max_width)), colour_(terminal.colour) {}

std::string Page::fitted(const Terminal& terminal, std::size_t reserved, const std::function<void(Page&)>& fill) {
  constexpr std::size_t command_and_prompt = 2;
  const std::size_t rows = terminal.height - std::min(terminal.height, reserved + command_and_prompt);
  Page whole(terminal);
  fill(whole);
  if (terminal.height == 0 || whole.height() <= rows) return whole.str();

  Page brief(terminal);
  brief.brief_ = true;
  fill(brief);
  brief.shorten_to(rows);
  return brief.str();
}

void Page::title(std::string_view name, const Line& note) {
  sections_.emplace_back();
  rule("━", name, note, brief_ && blocks_.empty() ? "--layers shows all" : "");
}

void Page::heading(std::string_view name, const Line& note, std::string_view aside, Need need) {
  sections_.emplace_back(name);
  if (!brief_) return rule("─", name, note, aside);
  const Line both = aside.empty() ? note : Line(note).add("; ", Ink::faint).add(aside, Ink::faint);
  add({both}, need);
}

void Page::section(std::string_view name, const Line& note, Strip strip, Need need) {
  if (brief_) strip.max_bands = 1;
  StripLayout layout = lay_out(strip, body_width());
  if (layout.key_lines.size() == 0) {
    // The extent must go if the picture goes.
    if (brief_ && !layout.extent.empty()) layout.lines.emplace_back(std::exchange(layout.extent, {}), Ink::faint);
    heading(name, note, layout.extent, need);
    return add(layout.lines, need <= Need::key ? Need::picture : Need::more);
  }
  heading(name, note, layout.extent);
  if (brief_ && !layout.extent.empty()) layout.lines[layout.key_lines.begin].pad_to(body_width()).add(" …", Ink::faint);

  const auto part = [&](std::size_t begin, std::size_t end) {
    const auto lines = std::span(layout.lines).subspan(begin, end - begin);
    return std::vector(lines.begin(), lines.end());
  };
  add(part(0, layout.key_lines.begin), Need::picture);
  add(part(layout.key_lines.begin, layout.key_lines.end), need);
  add(part(layout.key_lines.end, layout.lines.size()), Need::picture);
}

void Page::blank_line() {
  if (!brief_) line({});
}

void Page::item(const Line& label, const Line& text, Need need) {
  const std::size_t columns = width_ - (sections_.back().empty() ? indent : margin());
  // Beside a long label, a narrow terminal would leave the text no room.
  const bool beside = label.width() <= columns / 2;
  const std::size_t inset = beside ? label.width() : indent;
  std::vector<Line> rows = beside ? std::vector<Line>() : label.wrapped(columns);
  Line start = beside ? label : Line();
  for (const Line& row : text.wrapped(columns - inset)) rows.push_back(std::exchange(start, {}).pad_to(inset).add(row));
  add(std::move(rows), need);
}

// What does not fit on the rule goes beneath it.
void Page::rule(std::string_view stroke, std::string_view name, const Line& note, std::string_view aside) {
  Line left = Line(stroke, Ink::faint).add(" ").add(name, Ink::strong).add(" ");
  const bool note_fits = left.width() + note.width() + 2 <= width_;
  if (note_fits && !note.blank()) left.add(" ").add(note).add(" ");
  const bool aside_fits = left.width() + aside.size() + 2 <= width_;
  const Line right = aside_fits && !aside.empty() ? Line(" ").add(aside, Ink::faint) : Line();
  left.repeat(stroke, width_ - std::min(width_, left.width() + right.width()), Ink::faint);
  blocks_.push_back({{left.add(right)}, Need::always, 0});
  if (!note_fits) item({}, note, Need::note);
  if (!aside_fits) item({}, Line(aside, Ink::faint), Need::always);
}

void Page::add(std::vector<Line> rows, Need need) {
  if (rows.empty()) return;
  // A section that has something to tell needs its note less.
  const bool follows_note = !blocks_.empty() && blocks_.back().section == sections_.size() - 1 && need <= Need::key;
  if (brief_ && follows_note && !sections_.back().empty()) {
    Block& note = *std::ranges::find(blocks_, sections_.size() - 1, &Block::section);
    note.need = std::max(note.need, Need::note);
  }
  if (!brief_ || sections_.back().empty()) {
    for (Line& row : rows) row = Line().pad_to(indent).add(row);
  }
  blocks_.push_back({std::move(rows), need, sections_.size() - 1});
}

std::size_t Page::height() const {
  std::size_t rows = 0;
  for (const Block& block : blocks_) rows += block.shown ? block.rows.size() : 0;
  return rows;
}

void Page::shorten_to(std::size_t rows) {
  for (Block& block : blocks_) block.shown = block.need == Need::always;
  for (const Need need : {Need::key, Need::note, Need::picture, Need::more}) {
    for (Block& block : blocks_)
      block.shown = block.shown || (block.need == need && height() + block.rows.size() <= rows);
  }
}

std::string Page::str() const {
  std::string text;
  std::size_t named = 0;
  for (const Block& block : blocks_) {
    const std::string& name = sections_[block.section];
    for (const Line& row : block.shown ? std::span(block.rows) : std::span<const Line>()) {
      Line start;
      if (brief_ && !name.empty())
        start.pad_to(indent)
            .add(std::exchange(named, block.section) == block.section ? "" : name, Ink::strong)
            .pad_to(name_columns);
      text += start.add(row).cut(width_).str(colour_) + '\n';
    }
  }
  return text;
}

}  // namespace linklab::view
