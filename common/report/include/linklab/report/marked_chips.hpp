#pragma once

#include <span>

#include "linklab/core/line_code.hpp"

namespace linklab {

struct MarkedChips {
  Bits values;
  Marks marks;
};

// With every note, so it suits a few bits.
MarkedChips encode_with_marks(const LineCode& code, std::span<const Bit> bits);

}  // namespace linklab
