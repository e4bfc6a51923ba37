#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "linklab/core/bits.hpp"
#include "linklab/core/marks.hpp"

namespace linklab {

// A frame that the receiver delivers, or an unbroken stretch that it refuses.
struct Frame {
  enum Status : std::uint8_t { ok, corrected, rejected };

  Status status = ok;
  std::string_view reason;  // why it was rejected; a literal
  Range where;              // in the information bits
  Range payload;            // in Decoded::payloads; for a rejected stretch, what its first candidate held

  double time = 0;  // of its start, in seconds; set only by RecordingReceiver

  // These are filled only for a tap.
  std::vector<Mark> fields = {};  // flag, stuffing, check, copy and unit; `in` lies in the information bits
  struct InnerCorrection {
    unsigned corrector;  // in the order of the options
    Mark mark;           // counted from the start of this frame's content
  };
  std::vector<InnerCorrection> inner_corrections = {};  // by correctors inside the frame
  std::vector<Bits> inner_bits = {};  // what each of those gave, and then the content that they were given
  std::vector<std::vector<Soft>> inner_values = {};  // what each of them was given, if it reads soft values
  Bits check_received = {}, check_computed = {};     // where the check failed

  std::string diagnosis = {};  // where a detector places the damage; only for a tap, and in a recording

  [[nodiscard]] bool delivered() const { return status != rejected; }
};

std::string_view status_name(Frame::Status status);

// What the receiver made of one burst.
struct Decoded {
  std::vector<Frame> frames;
  Bits payloads;
  std::uint64_t violation_count = 0;      // of the line code
  std::vector<std::uint64_t> violations;  // their chips; kept only from a recording
  std::vector<unsigned> broken_rules;     // the detail of each, for LineCode::explain()
  std::vector<std::uint64_t> slips;       // the chips that word alignment passed over; kept likewise
  std::uint64_t corrections = 0;          // codewords that a corrector changed or gave up on
  std::string doubt;                      // of a corrector, in a lone signal, that it was encoded as the options say

  // These are kept only in a link, for the scorer.
  Bits coded;        // as they enter the correctors outside the frames; empty if there are none
  Bits information;  // as they leave them

  [[nodiscard]] std::span<const Bit> payload(const Frame& frame) const {
    return std::span(payloads).subspan(frame.payload.begin, frame.payload.size());
  }

  // The delivered frames' payloads, one after another.
  [[nodiscard]] Bits delivered_bits() const;

  // The same as bytes. Each frame's last partial byte is left out.
  void append_delivered(Bytes& out) const;

  void clear();
};

}  // namespace linklab
