#pragma once

#include <deque>
#include <span>

#include "linklab/link/decoded.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// Tells when each frame of a signal began.
class FrameClock {
 public:
  explicit FrameClock(const Link& link);

  // The middles of the next recovered symbols, in samples. Without them, symbols come at the nominal rate.
  void add_instants(std::span<const double> instants);

  // Sets the time of the frames that have none yet.
  void stamp(Decoded& decoded);

 private:
  static constexpr std::uint64_t spacing = 64;  // symbols between the instants that are kept

  double seconds_per_symbol_, seconds_per_sample_, chips_per_bit_ = 1, symbols_per_chip_;
  std::deque<double> kept_;  // in seconds, of each symbol's start
  std::uint64_t first_kept_ = 0, symbols_seen_ = 0;
  std::size_t frames_stamped_ = 0, slips_passed_ = 0;
};

}  // namespace linklab
