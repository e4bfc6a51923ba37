#pragma once

#include "buffered_stage.hpp"
#include "linklab/link/decoded.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// From soft chips to soft line bits, with a count of the line code's violations.
class LineDecoder {
 public:
  explicit LineDecoder(const Link& link);

  // Bits beyond `coded_bits` are padding. With `lists_faults`, each violation and slip is kept too.
  void begin(const Monitor& monitor, std::uint64_t coded_bits, bool lists_faults);

  // The result lasts until the next call.
  std::span<const Soft> run(std::span<const Soft> chips, bool last, Decoded& decoded);

  // Where the signal closes its frames: the bits of violations and control symbols. The reader removes those it passes.
  [[nodiscard]] std::vector<Range>& gaps() { return gaps_; }

 private:
  void read_marks(Decoded& decoded);

  unsigned values_per_chip_;
  bool finds_gaps_, lists_faults_ = false;
  BufferedStage<Soft> word_finder_, line_code_;
  std::vector<Range> gaps_;
};

}  // namespace linklab
