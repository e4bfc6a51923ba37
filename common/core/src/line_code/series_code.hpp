#pragma once

#include <memory>

#include "linklab/core/line_code.hpp"

namespace linklab {

// A block code whose chips are the bits of another line code, which takes them one at a time.
std::unique_ptr<LineCode> in_series(std::shared_ptr<const LineCode> block, std::shared_ptr<const LineCode> line);

}  // namespace linklab
