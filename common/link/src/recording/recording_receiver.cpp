#include "linklab/link/recording_receiver.hpp"

#include <fmt/format.h>

#include <cmath>

#include "frame_clock.hpp"
#include "linklab/link/link_facts.hpp"
#include "padding_search.hpp"
#include "recording_timing.hpp"
#include "rotation_search.hpp"
#include "rx/demodulator.hpp"
#include "rx/recovered_timing.hpp"
#include "word_finder.hpp"

namespace linklab {

struct RecordingReceiver::State {
  State(const Link& its_link, Tap* tap, bool is_inverted)
      : link(its_link),
        inverts(is_inverted),
        symbol_samples(nominal_samples_per_symbol(link.options())),
        monitor(tap, 0),
        demodulator(link, make_synchroniser()),
        decoder(link, {.any_sender = true, .starts_anywhere = recovers()}),
        clock(link) {
    demodulator.begin(monitor);
    decoder.begin({}, monitor);
  }

  std::unique_ptr<Synchroniser> make_synchroniser() {
    if (!recovers()) return synchroniser_of(link, nullptr);
    if (recovers_carrier(link)) return carrier_recovery(link);
    auto made = std::make_unique<RecordingTiming>(link, inverts);
    timing = made.get();
    return made;
  }

  [[nodiscard]] bool recovers() const { return link.options().timing == Timing::recover; }
  [[nodiscard]] bool is_endless() const { return recovers() && link.has_framing() && !needs_exact_end(link); }

  std::span<const float> inverted_if(bool wanted, std::span<const float> values) {
    if (!wanted) return values;
    negated.resize(values.size());
    std::ranges::transform(values, negated.begin(), std::negate());
    return negated;
  }

  void take_samples(std::span<const float> samples, bool last) {
    has_samples = true;
    const bool inverts_here = inverts && timing == nullptr,
               has_tones = link.modulation()->carriers().has_several_tones();
    const auto points = demodulator.points_of(inverted_if(inverts_here && !has_tones, samples), last);
    if (symbol_watcher) show_symbols(points.size() / link.modulation()->constellation().dimensions);
    const auto chips = demodulator.chips_of(points);
    clock.add_instants(demodulator.instants());
    take(inverted_if(inverts_here && has_tones, chips),
         link.at_baseband() ? 1 : link.modulation()->constellation().bits_per_symbol);
  }

  void show_symbols(std::size_t count) {
    std::vector<double> times(count);
    for (std::size_t i = 0; i < count; ++i, ++symbols_shown) {
      times[i] =
          (recovers() ? demodulator.instants()[i] / symbol_samples : symbols_shown + 0.5) / link.options().symbol_rate;
    }
    symbol_watcher(times);
  }

  void take_converted(Layer::Kind layer) {
    monitor.show({layer, 0, "none"}, taken, std::span<const Soft>(converted));
    take(converted, 1);
  }

  void require_room(double chips) const {
    if (chips > static_cast<double>(link.max_burst_chips()))
      throw UsageError(fmt::format("the signal has more than {} chips; split it", link.max_burst_chips()));
  }

  void take(std::span<const Soft> values, unsigned symbol_word) {
    taken += values.size();
    if (!has_samples || !is_endless()) {
      require_room(static_cast<double>(taken) / values_per_chip(link.alphabet()));
      if (!padding) padding.emplace(link, decoder, symbol_word);
      if (padding->is_needed()) return padding->hold(values);
    }
    if (!values.empty()) pass_on(values, false);
  }

  void pass_on(std::span<const Soft> values, bool last) {
    decoder.push(values, last);
    clock.stamp(decoder.decoded, decoder.deframer().unsettled().begin);
  }

  // After so many symbols of a steady line, whatever came before has reached the deframer, and more of the line too.
  [[nodiscard]] double symbols_to_settle() const {
    if (times_each_character(link)) return 32;  // a UART needs only to see that the line rests
    const std::size_t word = link.line_code() ? word_chips_of(*link.line_code()) : 1;
    return Recovery::latency + static_cast<double>((word > 1 ? word_finder_lead(word) : 0) + 64 * word);
  }

  // A corrector outside the frames counts every bit.
  [[nodiscard]] bool can_skip() const { return is_endless() && timing != nullptr && !has_outer_correctors(link); }

  // A frame may hold a long run of one level.
  bool may_skip() {
    if (!can_skip()) return false;
    if (times_each_character(link)) return true;
    decoder.deframer().look_again();
    pass_on({}, false);
    return decoder.deframer().unsettled().size() < 48;
  }

  const Link& link;
  bool inverts, has_samples = false;
  double symbol_samples, symbols_shown = 0;
  RecordingTiming* timing = nullptr;  // the demodulator's; null unless it recovers levels
  Monitor monitor;
  Demodulator demodulator;
  ChipDecoder decoder;
  FrameClock clock;
  std::optional<PaddingSearch> padding;
  std::function<void(std::span<const double>)> symbol_watcher;
  std::uint64_t taken = 0;
  std::vector<float> converted, negated, steady;
};

RecordingReceiver::RecordingReceiver(const Link& link, Tap* tap, bool inverts)
    : state_(std::make_unique<State>(link, tap, inverts)) {}

RecordingReceiver::~RecordingReceiver() = default;

void RecordingReceiver::push_samples(std::span<const float> samples) { state_->take_samples(samples, false); }

void RecordingReceiver::push_steady(float volts, double samples) {
  State& state = *state_;
  if (!state.can_skip()) state.require_room(samples / state.symbol_samples);
  constexpr double longest_piece = 1 << 16;
  const double settling = std::ceil(state.symbols_to_settle() * state.symbol_samples);
  for (double pushed = 0; pushed < samples;) {
    // The last symbols are pushed too, so that an edge never lies right beside what was left out.
    const double kept = std::ceil(16 * state.symbol_samples), left = samples - pushed;
    if (pushed >= settling && left > 2 * kept && state.may_skip()) {
      state.timing->skip(left - kept);
      return push_steady(volts, kept);
    }
    state.steady.assign(static_cast<std::size_t>(std::min({left, settling, longest_piece})), volts);
    push_samples(state.steady);
    pushed += static_cast<double>(state.steady.size());
  }
}

void RecordingReceiver::push_levels(std::span<const float> volts) {
  const auto baseband = builtin_registry().make<Modulation>("none", {1, state_->link.alphabet()});
  state_->converted.clear();
  baseband->mapper()->metrics(state_->inverted_if(state_->inverts, volts), state_->converted);
  state_->take_converted(Layer::soft_chips);
}

void RecordingReceiver::push_line_bits(std::span<const Bit> bits) {
  state_->decoder.past_line_code = true;
  state_->converted.clear();
  append_soft(state_->converted, bits);
  if (state_->inverts) std::ranges::transform(state_->converted, state_->converted.begin(), std::negate());
  state_->take_converted(Layer::line_bits);
}

void RecordingReceiver::watch_symbols(std::function<void(std::span<const double>)> watcher) {
  state_->symbol_watcher = std::move(watcher);
}

bool RecordingReceiver::is_endless() const { return state_->is_endless(); }

void RecordingReceiver::catch_up() {
  if (!is_endless()) return;
  state_->decoder.deframer().look_again();
  state_->pass_on({}, false);
}

const Decoded& RecordingReceiver::found() const { return state_->decoder.decoded; }

void RecordingReceiver::forget_lists() {
  Decoded& decoded = state_->decoder.decoded;
  decoded.frames.clear();
  decoded.payloads.clear();
  decoded.slips.clear();
  state_->clock.forget_lists();
}

const Decoded& RecordingReceiver::finish() {
  State& state = *state_;
  if (state.has_samples) state.take_samples({}, true);
  if (state.padding && state.padding->is_needed()) {
    state.padding->decode(state.monitor);
    state.clock.stamp(state.decoder.decoded, 0);
  } else {
    state.pass_on({}, true);
  }
  return state.decoder.decoded;
}

}  // namespace linklab
