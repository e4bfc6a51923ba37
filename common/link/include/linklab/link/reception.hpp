#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "linklab/link/channel.hpp"
#include "linklab/link/receiver.hpp"
#include "linklab/link/scorer.hpp"

namespace linklab {

// The receiving end of one transmission: the channel, the receiver and the scorer. linklab-rx and `run` both use it.
class Reception {
 public:
  // These last until the next burst.
  struct Outcome {
    const Decoded& decoded;
    const Score& score;
    std::span<const std::uint8_t> delivered;
  };

  Reception(const Link& link, const ChannelOptions& channel, Tap* tap = nullptr, std::uint64_t stream = 0);

  // The header must last until end_burst(). Throws UsageError if its lengths do not fit the link or one another,
  // or if a flip lies past the end of burst 0.
  void begin_burst(const BurstHeader& header);

  // Returns the noisy samples, for the caller to store. They last until the next call, and may lie in `samples`.
  std::span<const float> push(std::span<float> samples);

  Outcome end_burst();

  [[nodiscard]] Receiver& receiver() { return receiver_; }

  // Throws UsageError if flips were asked of a message with no bits.
  [[nodiscard]] Report report() const;

  // A bound on the bytes held while such a burst is received, the header included.
  [[nodiscard]] std::uint64_t memory_needed(const BurstLengths& lengths) const;

 private:
  void note_gaps(const Decoded& decoded);

  const Link& link_;
  Energy energy_;
  Channel channel_;
  Receiver receiver_;
  const BurstHeader* header_ = nullptr;
  Score score_;
  Tally total_;
  std::uint64_t message_bytes_ = 0;  // of the bursts before this one
  std::vector<Gap> gaps_;
  Bytes delivered_;
  std::optional<Bytes> payload_ = Bytes{};
};

}  // namespace linklab
