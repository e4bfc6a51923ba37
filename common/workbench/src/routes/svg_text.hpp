#pragma once

#include <string>

#include "linklab/figure/figure.hpp"

namespace linklab {

inline std::string svg_text(const figure::Figure& figure) {
  const Bytes bytes = figure.render(figure::Format::svg);
  return {bytes.begin(), bytes.end()};
}

}  // namespace linklab
