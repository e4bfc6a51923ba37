#pragma once

#include <vector>

#include "buffered_stage.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// From a burst's information bits to its chips: the correctors, the scrambler and the line code.
class LineEncoder {
 public:
  // These last until the next burst, and no longer than the input.
  struct Result {
    std::span<const Bit> coded, line_bits, chips;
  };

  LineEncoder(const Link& link, bool with_correctors);
  Result encode(std::span<const Bit> information, const Monitor& monitor);

 private:
  std::vector<BufferedStage<Bit>> correctors_;
  BufferedStage<Bit> scrambler_, line_code_;
};

}  // namespace linklab
