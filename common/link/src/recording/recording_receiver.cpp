#include "linklab/link/recording_receiver.hpp"

#include <fmt/format.h>

#include "frame_clock.hpp"
#include "padding_search.hpp"
#include "rx/demodulator.hpp"
#include "rx/recovered_timing.hpp"

namespace linklab {

struct RecordingReceiver::State {
  State(const Link& its_link, Tap* tap)
      : link(its_link),
        recovers_timing(link.options().timing == Timing::recover),
        monitor(tap, 0),
        demodulator(link, synchroniser_of(link, link.framing()->traits().rest == FramingTraits::Rest::low)),
        decoder(link, {.any_sender = true, .starts_anywhere = recovers_timing}),
        clock(link) {
    demodulator.begin(monitor);
    decoder.begin({}, monitor);
  }

  void take_samples(std::span<const float> samples, bool last) {
    const auto chips = demodulator.chips_of(demodulator.points_of(samples, last));
    clock.add_instants(demodulator.instants());
    is_endless = recovers_timing;
    take(chips, link.at_baseband() ? 1 : link.modulation()->constellation().bits_per_symbol);
  }

  void take_converted(Layer::Kind layer) {
    monitor.show({layer, 0, "none"}, taken, std::span<const Soft>(converted));
    take(converted, 1);
  }

  void take(std::span<const Soft> values, unsigned symbol_word) {
    taken += values.size();
    if ((!is_endless || !link.has_framing()) && taken / values_per_chip(link.alphabet()) > link.max_burst_chips())
      throw UsageError(fmt::format("the signal has more than {} chips; split it", link.max_burst_chips()));
    if (!padding && !is_endless) padding.emplace(link, decoder, symbol_word);
    if (padding && padding->is_needed()) return padding->hold(values);
    if (!values.empty()) decoder.push(values, false);
    clock.stamp(decoder.decoded);
  }

  const Link& link;
  bool recovers_timing, has_samples = false;
  bool is_endless = false;  // samples under recovered timing have no known end, so they are never held
  Monitor monitor;
  Demodulator demodulator;
  ChipDecoder decoder;
  FrameClock clock;
  std::optional<PaddingSearch> padding;
  std::uint64_t taken = 0;
  std::vector<Soft> converted;
};

RecordingReceiver::RecordingReceiver(const Link& link, Tap* tap) : state_(std::make_unique<State>(link, tap)) {}

RecordingReceiver::~RecordingReceiver() = default;

void RecordingReceiver::push_samples(std::span<const float> samples) {
  state_->has_samples = true;
  state_->take_samples(samples, false);
}

void RecordingReceiver::push_levels(std::span<const float> volts) {
  const auto baseband = builtin_registry().make<Modulation>("none", {1, state_->link.alphabet()});
  state_->converted.clear();
  baseband->mapper()->metrics(volts, state_->converted);
  state_->take_converted(Layer::soft_chips);
}

void RecordingReceiver::push_line_bits(std::span<const Bit> bits) {
  state_->decoder.past_line_code = true;
  state_->converted.clear();
  append_soft(state_->converted, bits);
  state_->take_converted(Layer::line_bits);
}

const Decoded& RecordingReceiver::finish() {
  State& state = *state_;
  if (state.has_samples) state.take_samples({}, true);
  state.padding&& state.padding->is_needed() ? state.padding->decode(state.monitor) : state.decoder.push({}, true);
  state.clock.stamp(state.decoder.decoded);
  return state.decoder.decoded;
}

}  // namespace linklab
