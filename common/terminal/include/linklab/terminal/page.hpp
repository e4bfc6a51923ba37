#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "linklab/process/terminal.hpp"
#include "linklab/terminal/line.hpp"
#include "linklab/terminal/strip.hpp"

namespace linklab::view {

// Which rows stay when a page is too tall for the terminal, the most needed first.
enum class Need : std::uint8_t { always, key, note, picture, more };

// Gathers lines into one string. No line is wider than the terminal.
class Page {
 public:
  explicit Page(const Terminal& terminal);

  // What `fill` writes. Where that is too tall for the terminal and `reserved` other rows, it is written again in
  // brief: each section's name stands beside its most needed rows.
  static std::string fitted(const Terminal& terminal, std::size_t reserved, const std::function<void(Page&)>& fill);

  // The columns that a section may fill. In brief, a few more are kept for the sign that it goes on.
  [[nodiscard]] std::size_t body_width() const { return width_ - margin() - (brief_ ? indent : 0); }

  void title(std::string_view name, const Line& note);
  // In brief, `need` is that of the strip's key rows or, where it has none, of the note.
  void heading(std::string_view name, const Line& note, std::string_view aside = {}, Need need = Need::key);
  void section(std::string_view name, const Line& note, Strip strip, Need need = Need::key);
  void line(const Line& text, Need need = Need::more) { add({text}, need); }  // cut if too long
  void item(const Line& label, const Line& text, Need need = Need::more);     // wrapped, beside its label
  void blank_line();

  [[nodiscard]] std::string str() const;

 private:
  // Rows that stay or go together.
  struct Block {
    std::vector<Line> rows;
    Need need;
    std::size_t section;  // in `sections_`
    bool shown = true;
  };

  static constexpr std::size_t indent = 2, name_columns = 12;

  [[nodiscard]] std::size_t margin() const { return brief_ ? name_columns : indent; }
  [[nodiscard]] std::size_t height() const;
  void rule(std::string_view stroke, std::string_view name, const Line& note, std::string_view aside);
  void add(std::vector<Line> rows, Need need);
  void shorten_to(std::size_t rows);

  std::size_t width_;
  bool colour_, brief_ = false;
  std::vector<std::string> sections_ = {""};  // their names; empty for what follows a title
  std::vector<Block> blocks_;
};

}  // namespace linklab::view
