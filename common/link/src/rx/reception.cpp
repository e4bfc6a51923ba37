#include "linklab/link/reception.hpp"

#include "link_facts.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/link/limits.hpp"
#include "linklab/link/theory.hpp"
#include "linklab/link/transmitter.hpp"

namespace linklab {
namespace {

bool lengths_agree(const Link& link, const BurstHeader& header) {
  const auto& [information, coded, chip_values, samples] = header.lengths;
  const bool coded_outside = has_outer_correctors(link);
  return chip_values <= link.max_burst_chips() * values_per_chip(link.alphabet()) && coded <= chip_values &&
         information <= coded && coded == (coded_outside ? link.coded_size(information) : information) &&
         samples == link.sample_count(chip_values) && header.truth.information.size() == information &&
         header.truth.coded.size() == (coded_outside ? coded : 0) &&
         // A UART of 5 bits sends fewer bits than the bytes of its message have.
         header.truth.message.size() <= std::min<std::uint64_t>(2 * information, link.burst_payload_bits());
}

}  // namespace

Reception::Reception(const Link& link, const ChannelOptions& channel, Tap* tap, std::uint64_t stream)
    : link_(link), energy_(link_energy(link)), channel_(channel, energy_, stream), receiver_(link, &channel_, tap) {}

void Reception::begin_burst(const BurstHeader& header) {
  if (!lengths_agree(link_, header)) throw UsageError("the lengths in a burst's header do not fit the link's options");
  if (header.index == 0) check_positions(channel_.options(), header.lengths, link_.alphabet());
  header_ = &header;
  channel_.begin_burst(header.index);
  receiver_.begin_burst(header.index, header.lengths);
}

std::span<const float> Reception::push(std::span<float> samples) {
  if (!channel_.works_in_place()) {
    const auto received = channel_.disturb(samples);
    receiver_.push_samples(received);
    return received;
  }
  const auto all = samples;
  // Short pieces stay in the nearest cache between the noise and the correlators.
  constexpr std::size_t piece_size = 16384;
  while (!samples.empty()) {
    const auto piece = at_most(samples, piece_size);
    channel_.disturb(piece);
    receiver_.push_samples(piece);
    samples = samples.subspan(piece.size());
  }
  return all;
}

Reception::Outcome Reception::end_burst() {
  if (const auto rest = channel_.end_burst(); !rest.empty()) receiver_.push_samples(rest);
  const Decoded& decoded = receiver_.end_burst();
  score_burst(link_, *header_, decoded, score_);
  if (score_.tally.frames_lost() > 0) note_gaps(decoded);
  message_bytes_ += header_->truth.message.size() / 8;
  total_ += score_.tally;
  delivered_.clear();
  decoded.append_delivered(delivered_);
  if (payload_ && payload_->size() + delivered_.size() > limits::reported_payload) payload_.reset();
  if (payload_) append(*payload_, delivered_);
  return {decoded, score_, delivered_};
}

void Reception::note_gaps(const Decoded& decoded) {
  const std::uint64_t frame_bytes = link_.frame_payload_bits() / 8,
                      burst_bytes = divide_up(header_->truth.message.size(), 8);
  for (const auto [lost, delivered_wrong] : lost_frames(link_, *header_, decoded, score_)) {
    const Gap gap{range_at(total_.frames_sent + lost, 1),
                  Range{lost * frame_bytes, std::min((lost + 1) * frame_bytes, burst_bytes)}.shifted(message_bytes_),
                  delivered_wrong};
    if (!gaps_.empty() && gaps_.back().frames.end == gap.frames.begin &&
        gaps_.back().delivered_wrong == delivered_wrong) {
      gaps_.back().frames.end = gap.frames.end;
      gaps_.back().bytes.end = gap.bytes.end;
    } else if (gaps_.size() < limits::reported_gaps) {
      gaps_.push_back(gap);
    }
  }
}

Report Reception::report() const {
  if (header_ == nullptr) check_positions(channel_.options(), {}, link_.alphabet());
  const double sigma = channel_.sigma();
  const NoiseLevel asked = channel_.options().noise;
  return {.tally = total_,
          .payload = payload_,
          .eb = energy_.per_bit,
          .sigma = sigma,
          .ebn0_db = energy_.ebn0_db(asked),
          .snr_db = energy_.snr_db(asked),
          .seed = channel_.seed(),
          .ber_theory = exact_error_rate(link_, channel_.options(), sigma),
          .missing = gaps_};
}

std::uint64_t Reception::memory_needed(const BurstLengths& lengths) const {
  // At worst, each corrector holds every value as a float, coming and going, and one makes a mark for each short
  // codeword. Frames of one byte cost about as much again for each information bit.
  const std::uint64_t per_coded_bit = link_.correctors().empty() ? 0 : 32 + 8 * link_.correctors().size();
  const auto delayed = static_cast<std::uint64_t>(channel_.options().delay) * link_.options().samples_per_symbol;
  return per_coded_bit * lengths.coded + 40 * lengths.information + 2 * sizeof(float) * delayed +
         2 * sizeof(Gap) * gaps_.capacity();
}

Report transmit(const Link& link, const ChannelOptions& channel, std::span<const Bit> message) {
  check_channel_options(channel);
  if (std::ranges::any_of(message, [](Bit bit) { return bit > 1; }))
    throw UsageError("each element of a message must be 0 or 1. to_bits() makes them from text or bytes.");
  Transmitter transmitter(link);
  Reception reception(link, channel);
  std::vector<float> block;
  for (std::uint64_t index = 0; !message.empty(); ++index) {
    const auto burst = at_most(message, link.burst_payload_bits());
    message = message.subspan(burst.size());
    reception.begin_burst(transmitter.begin_burst(index, burst));
    while (transmitter.next_samples(block)) reception.push(block);
    reception.end_burst();
  }
  return reception.report();
}

}  // namespace linklab
