#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "linklab/core/bits.hpp"
#include "linklab/core/marks.hpp"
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

// Neighbouring frames that were not delivered as sent, and the bytes of the message that they held. Both count from 0.
struct Gap {
  Range frames, bytes;
  bool delivered_wrong = false;  // the payload holds something else in their place, perhaps of another length
  bool operator==(const Gap&) const = default;
};

// The outcome of one transmission.
struct Report {
  Tally tally;
  std::optional<Bytes> payload;  // what was delivered; missing above 64 KiB
  double eb = 0, sigma = 0;
  double ebn0_db = 0, snr_db = 0;  // infinite without noise
  std::uint64_t seed = 0;
  std::optional<double> ber_theory = {};  // exact, or missing
  std::vector<Gap> missing = {};          // the first 65,536; only the receiving end knows them
  bool operator==(const Report&) const = default;
};

// Sends a whole message through a channel, in this thread. Throws UsageError.
Report transmit(const Link& link, const ChannelOptions& channel, std::span<const Bit> message);

}  // namespace linklab
