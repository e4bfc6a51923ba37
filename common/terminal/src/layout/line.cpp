#include "linklab/terminal/line.hpp"

#include <utf8proc.h>

#include <algorithm>

#include "linklab/text/text.hpp"

namespace linklab::view {
namespace {

// Only the basic colours, so that the user's theme keeps them readable.
std::string_view escape_sequence(Ink ink) {
  switch (ink) {
    case Ink::plain:
    case Ink::payload:
      break;
    case Ink::faint:
      return "\x1b[0;2m";
    case Ink::strong:
      return "\x1b[0;1m";
    case Ink::flag:
      return "\x1b[0;36m";
    case Ink::stuffing:
      return "\x1b[0;33m";
    case Ink::check:
      return "\x1b[0;35m";
    case Ink::parity:
      return "\x1b[0;94m";
    case Ink::signal:
      return "\x1b[0;32m";
    case Ink::good:
      return "\x1b[0;1;32m";
    case Ink::warning:
      return "\x1b[0;1;33m";
    case Ink::bad:
      return "\x1b[0;1;31m";
  }
  return "\x1b[0m";
}

}  // namespace

Line& Line::add(std::string_view text, Ink ink) {
  const std::string safe = printable(text);
  for (std::string_view rest = safe; !rest.empty();) {
    const Utf8Character character = first_character(rest);
    const auto code = static_cast<utf8proc_int32_t>(character.code_point.value_or(U'?'));
    const auto columns = static_cast<std::uint8_t>(utf8proc_charwidth(code));
    glyphs_.push_back({std::string(rest.substr(0, character.size)), columns, ink});
    width_ += columns;
    rest.remove_prefix(character.size);
  }
  return *this;
}

Line& Line::add(const Line& other) {
  glyphs_.insert(glyphs_.end(), other.glyphs_.begin(), other.glyphs_.end());
  width_ += other.width_;
  return *this;
}

Line& Line::repeat(std::string_view character, std::size_t count, Ink ink) {
  if (count == 0) return *this;
  const Line one(character, ink);
  for (; count > 0; --count) add(one);
  return *this;
}

Line& Line::pad_to(std::size_t columns) { return repeat(" ", columns - std::min(columns, width_)); }

bool Line::blank() const {
  return std::ranges::all_of(glyphs_, [](const Glyph& glyph) { return glyph.text == " "; });
}

Line Line::centred(std::size_t columns) const {
  return Line().pad_to((columns - std::min(columns, width_)) / 2).add(*this).pad_to(columns);
}

Line Line::cut(std::size_t columns) const {
  if (width_ <= columns) return *this;
  if (columns == 0) return {};
  return part(0, fitting_end(0, columns - 1)).add("…", Ink::faint);
}

std::vector<Line> Line::wrapped(std::size_t columns) const {
  std::vector<Line> lines;
  for (std::size_t begin = 0; begin < glyphs_.size();) {
    std::size_t end = std::max(fitting_end(begin, columns), begin + 1), next = end;
    for (std::size_t space = end; end < glyphs_.size() && space > begin; --space) {
      if (glyphs_[space].text != " ") continue;
      end = space;
      next = space + 1;
      break;
    }
    lines.push_back(part(begin, end));
    begin = next;
  }
  return lines;
}

std::string Line::str(bool colour) const {
  std::size_t end = glyphs_.size();
  while (end > 0 && glyphs_[end - 1].text == " ") --end;
  const std::string_view reset = escape_sequence(Ink::plain);
  std::string_view current = reset;
  std::string text;
  for (std::size_t i = 0; i < end; ++i) {
    const Glyph& glyph = glyphs_[i];
    if (colour && glyph.text != " " && escape_sequence(glyph.ink) != current) {
      current = escape_sequence(glyph.ink);
      text += current;
    }
    text += glyph.text;
  }
  if (current != reset) text += reset;
  return text;
}

std::size_t Line::fitting_end(std::size_t begin, std::size_t columns) const {
  std::size_t end = begin;
  for (; end < glyphs_.size() && glyphs_[end].width <= columns; ++end) columns -= glyphs_[end].width;
  return end;
}

Line Line::part(std::size_t begin, std::size_t end) const {
  Line line;
  for (std::size_t i = begin; i < end; ++i) {
    line.glyphs_.push_back(glyphs_[i]);
    line.width_ += glyphs_[i].width;
  }
  return line;
}

}  // namespace linklab::view
