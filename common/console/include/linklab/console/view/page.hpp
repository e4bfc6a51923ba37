#pragma once

#include <string>
#include <string_view>

#include "linklab/console/terminal.hpp"
#include "linklab/console/view/line.hpp"
#include "linklab/console/view/strip.hpp"

namespace linklab::view {

// Gathers lines into one string. No line is wider than the terminal.
class Page {
 public:
  explicit Page(const Terminal& terminal);

  // The columns left beside the margin.
  [[nodiscard]] std::size_t body_width() const { return width_ - margin; }

  void title(std::string_view name, const Line& note);
  void heading(std::string_view name, const Line& note, std::string_view aside = {});
  void section(std::string_view name, const Line& note, const Strip& strip);
  void line(const Line& text);                     // cut if too long
  void item(const Line& label, const Line& text);  // wrapped, beside its label

  [[nodiscard]] const std::string& str() const { return text_; }

 private:
  static constexpr std::size_t margin = 2;

  void rule(std::string_view stroke, std::string_view name, const Line& note, std::string_view aside);
  void emit(const Line& text);

  std::size_t width_;
  bool colour_;
  std::string text_;
};

}  // namespace linklab::view
