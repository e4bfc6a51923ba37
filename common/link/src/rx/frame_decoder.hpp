#pragma once

#include <optional>

#include "buffered_stage.hpp"
#include "correction.hpp"
#include "deframer.hpp"

namespace linklab {

// From soft line bits to frames: the descrambler, the correctors and the deframer.
class FrameDecoder {
 public:
  explicit FrameDecoder(const Link& link);

  // Bits beyond `information_bits` are padding. `keeps_bits` is for the scorer.
  void begin(const Monitor& monitor, std::optional<std::uint64_t> information_bits, bool keeps_bits);

  // `gaps` are the line decoder's.
  void push(std::span<const Soft> bits, bool last, std::vector<Range>& gaps, Decoded& decoded);

 private:
  void deframe_between(std::vector<Range>& gaps, std::span<const Soft> bits, bool last, Decoded& decoded);

  BufferedStage<Soft> descrambler_;
  std::optional<Correction> correction_;
  Deframer deframer_;
  bool has_gaps_, soft_inside_, keeps_bits_ = false;
  std::uint64_t bits_seen_ = 0;
};

}  // namespace linklab
