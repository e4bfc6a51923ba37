#pragma once

#include <memory>
#include <span>

#include "linklab/core/tap.hpp"
#include "linklab/link/decoded.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// The receiver of `decode`, for a signal that anybody may have sent, and whose lengths nobody told. It has the stages
// of a link's Receiver, and also finds where words begin, where frames end, and which last bits are padding.
class RecordingReceiver {
 public:
  explicit RecordingReceiver(const Link& link, Tap* tap = nullptr);
  ~RecordingReceiver();

  // The signal enters by one of these, in pieces of any size. They throw UsageError past the limit of a burst.
  void push_samples(std::span<const float> samples);
  void push_levels(std::span<const float> volts);  // one for each chip
  void push_line_bits(std::span<const Bit> bits);  // what the line code was given, as `encode` prints it

  // Call it once. The result lasts as long as the decoder.
  const Decoded& finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace linklab
