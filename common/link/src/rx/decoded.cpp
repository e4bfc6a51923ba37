#include "linklab/link/decoded.hpp"

namespace linklab {

std::string_view status_name(Frame::Status status) {
  if (status == Frame::ok) return "ok";
  return status == Frame::corrected ? "corrected" : "rejected";
}

Bits Decoded::delivered_bits() const {
  Bits bits;
  for (const Frame& frame : frames) {
    if (frame.delivered()) append(bits, payload(frame));
  }
  return bits;
}

void Decoded::append_delivered(Bytes& out) const {
  for (const Frame& frame : frames) {
    if (frame.delivered()) append_packed(out, payload(frame));
  }
}

void Decoded::clear() {
  frames.clear();
  payloads.clear();
  violations.clear();
  broken_rules.clear();
  slips.clear();
  doubt.clear();
  coded.clear();
  information.clear();
  violation_count = corrections = 0;
}

}  // namespace linklab
