#include "linklab/terminal/columns.hpp"

#include <algorithm>
#include <utility>

#include "linklab/text/text.hpp"

namespace linklab {

std::string paragraph(std::string_view text, std::size_t indent, std::size_t width) {
  std::string lines, line;
  for (std::string_view word : split(text, ' ')) {
    while (!word.empty()) {
      std::size_t size = 0;  // a word may outgrow a line, and is then parted between characters
      do size += first_character(word.substr(size)).size;
      while (size < word.size() && indent + size < width);
      const std::string_view piece = word.substr(0, size);
      word.remove_prefix(size);
      if (!line.empty() && line.size() + 1 + piece.size() > width) lines += std::exchange(line, {}) + '\n';
      line.append(line.empty() ? indent : 1, ' ').append(piece);
    }
  }
  return lines + line + '\n';
}

std::string definition_list(const std::vector<Definition>& definitions, std::size_t width) {
  constexpr std::size_t margin = 2, gap = 2;
  const std::size_t widest_indent = width * 2 / 5;
  std::size_t indent = 3 * margin;
  for (const Definition& definition : definitions) {
    const std::size_t needed = margin + definition.term.size() + gap;
    if (needed <= widest_indent) indent = std::max(indent, needed);
  }

  std::string lines;
  for (const auto& [term, meaning] : definitions) {
    const std::string start = std::string(margin, ' ') + term;
    const std::string body = paragraph(meaning, indent, width);
    const bool fits_beside = start.size() + gap <= indent && body.size() > indent;
    lines += fits_beside ? start + body.substr(start.size()) : paragraph(term, margin, width) + body;
  }
  return lines;
}

}  // namespace linklab
