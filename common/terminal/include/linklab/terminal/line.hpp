#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace linklab::view {

// What a piece of text means. Colour only repeats what the characters already say.
enum class Ink : std::uint8_t {
  plain,
  faint,
  strong,
  payload,
  flag,
  stuffing,
  check,
  parity,
  signal,
  good,
  warning,
  bad
};

// Text for one row of a terminal, measured in columns. Control codes and broken UTF-8 are escaped on the way in.
class Line {
 public:
  Line() = default;
  Line(std::string_view text, Ink ink = Ink::plain) { add(text, ink); }  // NOLINT(google-explicit-constructor)

  Line& add(std::string_view text, Ink ink = Ink::plain);
  Line& add(const Line& other);
  Line& repeat(std::string_view character, std::size_t count, Ink ink = Ink::plain);
  Line& pad_to(std::size_t columns);

  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] bool blank() const;

  [[nodiscard]] Line centred(std::size_t columns) const;
  [[nodiscard]] Line cut(std::size_t columns) const;                   // ends with "…" if something was lost
  [[nodiscard]] std::vector<Line> wrapped(std::size_t columns) const;  // at spaces, where there are any

  // Without trailing spaces or a newline.
  [[nodiscard]] std::string str(bool colour = false) const;

 private:
  struct Glyph {
    std::string text;
    std::uint8_t width;
    Ink ink;
  };

  [[nodiscard]] std::size_t fitting_end(std::size_t begin, std::size_t columns) const;
  [[nodiscard]] Line part(std::size_t begin, std::size_t end) const;

  std::vector<Glyph> glyphs_;
  std::size_t width_ = 0;
};

}  // namespace linklab::view
