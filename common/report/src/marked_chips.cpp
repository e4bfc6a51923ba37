#include "linklab/report/marked_chips.hpp"

#include <cstdint>

namespace linklab {

MarkedChips encode_with_marks(const LineCode& code, std::span<const Bit> bits) {
  const auto encoder = code.encoder();
  MarkedChips chips{{}, Marks(SIZE_MAX)};
  encoder->push(bits, chips.values, chips.marks);
  encoder->finish(chips.values, chips.marks);
  return chips;
}

}  // namespace linklab
