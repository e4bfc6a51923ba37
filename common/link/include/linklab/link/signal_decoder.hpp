#pragma once

#include <memory>
#include <span>

#include "linklab/core/tap.hpp"
#include "linklab/link/decoded.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// Decodes one burst whose lengths nobody told us, as `decode` must. It drops the padding that it can recognise.
class SignalDecoder {
 public:
  explicit SignalDecoder(const Link& link, Tap* tap = nullptr);
  ~SignalDecoder();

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
