#pragma once

#include <cstdint>
#include <vector>

#include "linklab/link/burst.hpp"
#include "linklab/link/decoded.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// Counts that add up across bursts.
struct Tally {
  std::uint64_t frames_sent = 0, frames_ok = 0, frames_corrected = 0, frames_undetected = 0, frames_rejected = 0;
  std::uint64_t bits = 0, bit_errors = 0;          // information bits
  std::uint64_t raw_bits = 0, raw_bit_errors = 0;  // before the correctors
  std::uint64_t payload_bits_ok = 0;
  std::uint64_t violations = 0;
  std::uint64_t samples = 0;
  std::uint64_t bursts = 0, bit_error_squares = 0;  // each burst's bit errors, squared: they show how errors cluster

  [[nodiscard]] std::uint64_t frames_lost() const { return frames_sent - frames_ok; }
  [[nodiscard]] bool intact() const { return frames_lost() == 0 && frames_undetected == 0; }

  Tally& operator+=(const Tally& other);
  bool operator==(const Tally&) const = default;
};

// A frame's status, now that the truth is known.
enum class Verdict : std::uint8_t { ok, corrected, undetected, rejected };

struct Score {
  Tally tally;
  std::vector<Verdict> verdicts;  // one for each of Decoded::frames
};

// Compares what was decoded with what was sent. It reuses the memory of `score`.
void score_burst(const Link& link, const BurstHeader& sent, const Decoded& decoded, Score& score);

}  // namespace linklab
