#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace linklab {

struct Definition {
  std::string term, meaning;
};

// These lay out our own ASCII prose, for --help and `list`. They return whole lines, broken between words.
std::string paragraph(std::string_view text, std::size_t indent, std::size_t width);
std::string definition_list(const std::vector<Definition>& definitions, std::size_t width);

}  // namespace linklab
