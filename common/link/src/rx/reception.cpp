#include "linklab/link/reception.hpp"

#include "linklab/core/errors.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/limits.hpp"
#include "linklab/link/link_facts.hpp"
#include "linklab/link/theory.hpp"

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

// What a transmission holds apart from its bursts: the link, the channel's lists, the report and its payload.
std::uint64_t standing_memory(const Link& link, const ChannelOptions& channel) {
  const Carriers& carriers = link.modulation()->carriers();
  const std::size_t positions = channel.flips.size() + channel.flip_chips.size() + channel.drop_chips.size();
  std::uint64_t tables = 0;
  for (const auto& [path, contents] : link.options().files) tables += path.size() + contents.size();
  if (const auto& code = link.line_code()) {
    constexpr std::size_t entry_bytes = 256;  // with its chips, and its share of the encoder's own table
    tables += (code->table().states() << code->table().word_bits()) * entry_bytes;
  }
  return tables + (carriers.shapes.size() + carriers.references.size()) * sizeof(float) +
         positions * sizeof(std::uint64_t) + 4 * limits::reported_payload;
}

}  // namespace

void require_fitting_lengths(const Link& link, const BurstHeader& header) {
  if (!lengths_agree(link, header)) throw UsageError("the lengths in a burst's header do not fit the link's options");
}

void add_gap(std::vector<Gap>& gaps, const Gap& gap) {
  if (!gaps.empty() && gaps.back().frames.end == gap.frames.begin &&
      gaps.back().delivered_wrong == gap.delivered_wrong) {
    gaps.back().frames.end = gap.frames.end;
    gaps.back().bytes.end = gap.bytes.end;
  } else if (gaps.size() < limits::reported_gaps) {
    gaps.push_back(gap);
  }
}

Reception::Reception(const Link& link, const ChannelOptions& channel, Receiving how)
    : link_(link),
      how_(std::move(how)),
      energy_(how_.scores_only != nullptr ? *how_.scores_only : link_energy(link)),
      channel_(link, channel, energy_, how_.stream, how_.as_points),
      receiver_(link, &channel_, how_.tap) {}

void Reception::begin_burst(const BurstHeader& header) {
  if (how_.scores_only == nullptr) require_fitting_lengths(link_, header);
  if (header.index == 0) check_positions(channel_.options(), header.lengths, link_.alphabet());
  header_ = &header;
  channel_.begin_burst(header.index);
  receiver_.begin_burst(header.index, header.lengths);
}

void Reception::push(std::span<float> block) {
  // Short pieces stay in the nearest cache between the noise and the correlators.
  constexpr std::size_t piece_size = 16384;
  for (; !block.empty(); block = block.subspan(std::min(block.size(), piece_size))) {
    receive(channel_.disturb(at_most(block, piece_size)));
  }
}

void Reception::receive(std::span<const float> block) {
  if (how_.on_noisy_block) how_.on_noisy_block(block);
  how_.as_points ? receiver_.push_points(block, channel_.weights()) : receiver_.push_samples(block);
}

void Reception::end_burst() {
  if (const auto rest = channel_.end_burst(); !rest.empty()) receive(rest);
  receiver_.end_signal();
  if (receiver_.batch_size() == 1) return take_result(*header_);
  batch_.resize(receiver_.batch_size());
  batch_[batched_++] = *header_;
  if (batched_ == batch_.size()) flush();
}

void Reception::flush() {
  for (const BurstHeader& header : std::span(batch_).first(std::exchange(batched_, 0))) take_result(header);
}

void Reception::take_result(const BurstHeader& header) {
  const Decoded& decoded = receiver_.next_decoded();
  score_burst(link_, header, decoded, score_);
  if (how_.scores_only == nullptr) add_to_report(header, decoded);
  if (how_.on_burst) how_.on_burst(header, {decoded, score_, delivered_});
}

void Reception::add_to_report(const BurstHeader& header, const Decoded& decoded) {
  if (score_.tally.frames_lost() > 0) note_gaps(header, decoded);
  message_bytes_ += header.truth.message.size() / 8;
  report_.tally += score_.tally;

  delivered_.clear();
  decoded.append_delivered(delivered_);
  std::optional<Bytes>& payload = report_.payload;
  if (payload && payload->size() + delivered_.size() > limits::reported_payload) payload.reset();
  if (payload) append(*payload, delivered_);
}

void Reception::note_gaps(const BurstHeader& header, const Decoded& decoded) {
  const std::uint64_t frame_bytes = link_.frame_payload_bits() / 8,
                      burst_bytes = divide_up(header.truth.message.size(), 8);
  for (const auto [lost, delivered_wrong] : lost_frames(link_, header, decoded, score_)) {
    const Gap gap{range_at(report_.tally.frames_sent + lost, 1),
                  Range{lost * frame_bytes, std::min((lost + 1) * frame_bytes, burst_bytes)}.shifted(message_bytes_),
                  delivered_wrong};
    add_gap(report_.missing, gap);
  }
}

Report Reception::finish() {
  flush();
  if (header_ == nullptr) check_positions(channel_.options(), {}, link_.alphabet());
  describe_noise(report_);
  return report_;
}

void Reception::describe_noise(Report& report) const {
  report.eb = energy_.per_bit;
  report.sigma = channel_.sigma();
  report.ebn0_db = energy_.ebn0_db(channel_.options().noise);
  report.snr_db = energy_.snr_db(channel_.options().noise);
  report.seed = channel_.seed();
  report.ber_theory = exact_error_rate(link_, channel_.options(), report.sigma);
}

std::uint64_t Reception::memory_needed(const BurstLengths& lengths) const {
  // At worst, each corrector holds every value as a float, coming and going, and one makes a mark for each short
  // codeword. Frames of one byte cost about as much again for each information bit.
  const std::uint64_t per_coded_bit = link_.correctors().empty() ? 0 : 32 + 8 * link_.correctors().size();
  // A modem's receiver holds the samples in which it looks for the preamble, and a path some pulses' lengths of them.
  const Carriers& carriers = link_.modulation()->carriers();
  const std::uint64_t held =
      (recovers_carrier(link_) ? 1024 : 0) + (channel_.bends_samples() ? 128 : 0) + 8 * carriers.tail_symbols;
  const auto delayed = (static_cast<std::uint64_t>(channel_.options().delay) + held) * carriers.values_per_symbol();
  return standing_memory(link_, channel_.options()) + 2 * sizeof(float) * delayed +
         receiver_.batch_size() * (per_coded_bit * lengths.coded + 40 * lengths.information) +
         2 * sizeof(Gap) * report_.missing.capacity();
}

}  // namespace linklab
