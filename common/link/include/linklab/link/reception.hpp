#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "linklab/link/channel.hpp"
#include "linklab/link/receiver.hpp"
#include "linklab/link/scorer.hpp"

namespace linklab {

// What came of one burst. It lasts until the next.
struct BurstOutcome {
  const Decoded& decoded;
  const Score& score;
  std::span<const std::uint8_t> delivered;
};

struct Receiving {
  Tap* tap = nullptr;
  std::uint64_t stream = 0;  // of the noise
  bool as_points = false;    // as in Sending

  // A sweep's engine wants only the scores, and knows the link's energy. It gets no report and no delivered bytes.
  const Energy* scores_only = nullptr;

  std::function<void(std::span<const float>)> on_noisy_block = {};
  // In order. With a batch decoder, it comes up to a batch late.
  std::function<void(const BurstHeader&, const BurstOutcome&)> on_burst = {};
};

// Throws UsageError if the lengths do not fit the link or one another.
void require_fitting_lengths(const Link& link, const BurstHeader& header);

// Adds lost frames that follow all the others, within the limit on gaps.
void add_gap(std::vector<Gap>& gaps, const Gap& gap);

// The receiving end of one transmission: the channel, the receiver and the scorer.
class Reception final : public BurstSink {
 public:
  Reception(const Link& link, const ChannelOptions& channel, Receiving how = {});

  // Throws UsageError if the lengths do not fit the link or one another, or if a flip lies past the end of burst 0.
  void begin_burst(const BurstHeader& header) override;
  void push(std::span<float> block) override;
  void end_burst() override;
  void flush();  // decodes the bursts of a batch that is not full

  // Flushes too. Throws UsageError if flips were asked of a message with no bits.
  Report finish();

  // Sets what a report says of the noise.
  void describe_noise(Report& report) const;

  [[nodiscard]] Receiver& receiver() { return receiver_; }

  // A bound on the bytes held while such bursts are received, with the link and the headers.
  [[nodiscard]] std::uint64_t memory_needed(const BurstLengths& lengths) const;

 private:
  void receive(std::span<const float> block);
  void take_result(const BurstHeader& header);
  void add_to_report(const BurstHeader& header, const Decoded& decoded);
  void note_gaps(const BurstHeader& header, const Decoded& decoded);

  const Link& link_;
  Receiving how_;
  Energy energy_;
  Channel channel_;
  Receiver receiver_;
  const BurstHeader* header_ = nullptr;
  std::vector<BurstHeader> batch_;  // the first `batched_` wait for their results
  std::size_t batched_ = 0;
  Score score_;
  Report report_{.payload = Bytes{}};
  std::uint64_t message_bytes_ = 0;  // of the bursts before this one
  Bytes delivered_;
};

}  // namespace linklab
