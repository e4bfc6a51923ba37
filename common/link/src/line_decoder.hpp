#pragma once

#include <optional>

#include "correction.hpp"
#include "deframer.hpp"
#include "linklab/link/channel.hpp"
#include "step.hpp"

namespace linklab {

// From soft chips to frames: the line decoder, the descrambler, the correctors and the deframer.
class LineDecoder {
 public:
  // Where each stage's output ends and its padding begins.
  struct Ends {
    std::uint64_t chip_values = no_limit, coded = no_limit;
    std::optional<std::uint64_t> information;
    bool keep_bits = false;  // for the scorer; the violations are then only counted
  };

  LineDecoder(const Link& link, const Channel* channel);

  void begin(std::uint64_t burst, const Watch& watch, const Ends& ends);

  // A burst enters by one of these.
  void push_chips(std::span<const Soft> chips, bool last);
  void push_line_bits(std::span<const Soft> bits, bool last);

  [[nodiscard]] Decoded& decoded() { return decoded_; }

 private:
  void read_line_marks();
  void deframe_between_gaps(std::span<const Soft> bits, bool last);

  const Link& link_;
  const Channel* channel_;
  bool damaged_;  // between the stages, in some burst
  Step<Soft> chips_, chip_damage_, word_finder_, line_code_, bit_damage_, scrambler_;
  std::optional<Correction> correction_;
  Deframer deframer_;
  bool keep_bits_ = false;
  bool has_gaps_;            // the signal closes its frames, and no length tells where
  std::vector<Range> gaps_;  // the bits of violations and control symbols, until they are reached
  std::uint64_t bits_seen_ = 0;
  Decoded decoded_;
};

}  // namespace linklab
