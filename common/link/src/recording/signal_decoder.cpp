#include "linklab/link/signal_decoder.hpp"

#include <fmt/format.h>

#include <tuple>

#include "frame_clock.hpp"
#include "link_facts.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/modulation.hpp"
#include "rx/demodulator.hpp"
#include "rx/frame_decoder.hpp"
#include "rx/line_decoder.hpp"

namespace linklab {
namespace {

// Counts what a stage wrote, and how many zeros it ended with.
class TailWatcher final : public Tap {
 public:
  explicit TailWatcher(Layer::Kind kind) : kind_(kind) {}

  [[nodiscard]] std::size_t notes_wanted(std::uint64_t /*burst*/) const override { return 1; }
  void see(const Layer& layer) override {
    if (layer.kind != kind_ || layer.index != 0) return;
    for (const Soft value : std::get<std::span<const float>>(layer.values)) {
      zeros = to_bit(value) == 0 ? zeros + 1 : 0;
      ++size;
    }
  }

  std::uint64_t size = 0, zeros = 0;

 private:
  Layer::Kind kind_;
};

}  // namespace

// Three stages pad with zeros: the modulator, a block line code and a block corrector. Where one of them is present,
// the signal is held, and decoded with each ending that could be padding taken off. The least damaged reading wins.
struct SignalDecoder::State {
  // Where each stage's output ends and its padding begins.
  struct Ends {
    std::uint64_t chip_values = no_limit, coded = no_limit;
    std::optional<std::uint64_t> information;
    bool keeps_bits = false;
  };

  State(const Link& its_link, Tap* tap)
      : link(its_link), monitor(tap, 0), demodulator(link), line(link), frames(link), clock(link) {
    demodulator.begin(monitor);
    begin(Ends(), monitor);
  }

  void begin(const Ends& ends, const Monitor& watcher) {
    unpadded.begin(watcher, past_line_code ? ends.coded : ends.chip_values);
    line.begin(watcher, ends.coded, !ends.keeps_bits);
    frames.begin(watcher, ends.information, ends.keeps_bits);
    result.clear();
  }

  [[nodiscard]] unsigned line_word() const {
    return link.line_code() && !past_line_code ? link.line_code()->table().word_bits() : 1;
  }
  [[nodiscard]] unsigned data_word() const {
    return has_outer_correctors(link) ? link.correctors().front()->word_bits() : 1;
  }
  // A later corrector's padding would reach an earlier one as part of its codewords.
  [[nodiscard]] bool pads_between_correctors() const {
    const auto pads = [](const Chosen<Corrector>& corrector) { return corrector->word_bits() > 1; };
    return has_outer_correctors(link) && std::ranges::any_of(std::span(link.correctors()).subspan(1), pads);
  }
  [[nodiscard]] bool may_be_padded() const {
    return !recovering && (symbol_word > 1 || line_word() > 1 || data_word() > 1 || pads_between_correctors());
  }

  void take(std::span<const Soft> values) {
    taken += values.size();
    if ((!recovering || !link.has_framing()) && taken / values_per_chip(link.alphabet()) > link.max_burst_chips()) {
      throw UsageError(fmt::format("the signal has more than {} chips; split it", link.max_burst_chips()));
    }
    if (may_be_padded()) {
      append(held, values);
    } else {
      push(values, false);
      clock.stamp(result);
    }
  }

  void push(std::span<const Soft> values, bool last) {
    values = unpadded.run(values, last);
    frames.push(past_line_code ? values : line.run(values, last, result), last, line.gaps(), result);
  }

  const Decoded& decode_held(const Ends& ends, const Monitor& watcher) {
    constexpr std::size_t piece = 1 << 16;
    begin(ends, watcher);
    for (std::size_t at = 0; at < held.size(); at += piece) push(at_most(std::span(held).subspan(at), piece), false);
    push({}, true);
    return result;
  }

  // Each of these ends, and each again with the zeros that could pad a word of this layer taken off.
  template <class Field>
  std::vector<Ends> with_trimmed(const std::vector<Ends>& known, Layer::Kind layer, unsigned word, Field Ends::*field) {
    std::vector<Ends> all = known;
    if (word == 1) return all;
    for (Ends ends : known) {
      TailWatcher tail(layer);
      decode_held(ends, Monitor(&tail, 0));
      for (std::uint64_t padding = 1; padding < word && padding <= tail.zeros; ++padding) {
        ends.*field = tail.size - padding;
        all.push_back(ends);
      }
    }
    return all;
  }

  // Each of these ends, with each length of data that the correctors would have made into its coded bits.
  std::vector<Ends> with_data_lengths(const std::vector<Ends>& known) {
    std::vector<Ends> all;
    for (Ends ends : known) {
      const std::size_t coded = decode_held({ends.chip_values, ends.coded, std::nullopt, true}, {}).coded.size();
      const std::uint64_t longest = longest_within(coded, [&](std::uint64_t data) { return link.coded_size(data); });
      for (std::uint64_t data = longest; data > 0 && link.coded_size(data) == link.coded_size(longest); --data) {
        ends.information = data;
        all.push_back(ends);
      }
    }
    return all.empty() ? known : all;
  }

  Ends likeliest_ends() {
    std::vector<Ends> choices = {{}};
    for (std::size_t padding = 1; padding < symbol_word && padding <= held.size(); ++padding) {
      if (to_bit(held[held.size() - padding]) != 0) break;
      choices.push_back({.chip_values = held.size() - padding});
    }
    choices = with_trimmed(choices, Layer::line_bits, line_word(), &Ends::coded);
    choices = pads_between_correctors() ? with_data_lengths(choices)
                                        : with_trimmed(choices, Layer::corrected, data_word(), &Ends::information);
    if (choices.size() == 1) return choices.front();

    std::vector<std::tuple<std::uint64_t, bool, std::size_t>> ranks;
    for (const Ends& ends : choices) {
      const Decoded& decoded = decode_held(ends, {});
      const auto rejected =
          static_cast<std::uint64_t>(std::ranges::count(decoded.frames, Frame::rejected, &Frame::status));
      // At the wrong length an interleaver reads wrongly, and padding passes for zeros, both without complaint. Whole
      // bytes are then the best guess.
      const bool odd_length = !link.correctors().empty() && (data_word() == 1 || pads_between_correctors()) &&
                              decoded.payloads.size() % 8 != 0;
      ranks.emplace_back(decoded.violation_count + decoded.corrections + 2 * rejected, odd_length, ranks.size());
      if (std::get<0>(ranks.back()) == 0 && !odd_length) break;
    }
    return choices[std::get<2>(std::ranges::min(ranks))];
  }

  const Link& link;
  Monitor monitor;
  Demodulator demodulator;
  BufferedStage<Soft> unpadded;
  LineDecoder line;
  FrameDecoder frames;
  Decoded result;
  FrameClock clock;
  bool past_line_code = false;
  bool recovering = false;  // a recording has no known end, and is never held
  unsigned symbol_word = 1;
  std::uint64_t taken = 0;
  std::vector<Soft> held, converted;
};

SignalDecoder::SignalDecoder(const Link& link, Tap* tap) : state_(std::make_unique<State>(link, tap)) {}

SignalDecoder::~SignalDecoder() = default;

void SignalDecoder::push_samples(std::span<const float> samples) {
  const Link& link = state_->link;
  if (!link.at_baseband()) state_->symbol_word = link.modulation()->constellation().bits_per_symbol;
  state_->recovering = link.options().timing == Timing::recover;
  const auto chips = state_->demodulator.chips_of(state_->demodulator.points_of(samples));
  state_->clock.add_instants(state_->demodulator.instants());
  state_->take(chips);
}

void SignalDecoder::push_levels(std::span<const float> volts) {
  const auto baseband = builtin_registry().make<Modulation>("none", {1, state_->link.alphabet()});
  std::vector<Soft>& chips = state_->converted;
  chips.clear();
  baseband->modem()->demap(volts, chips);
  state_->monitor.show({Layer::soft_chips, 0, "none"}, state_->taken, std::span<const Soft>(chips));
  state_->take(chips);
}

void SignalDecoder::push_line_bits(std::span<const Bit> bits) {
  state_->past_line_code = true;
  std::vector<Soft>& values = state_->converted;
  values.clear();
  append_soft(values, bits);
  state_->monitor.show({Layer::line_bits, 0, "none"}, state_->taken, std::span<const Soft>(values));
  state_->take(values);
}

const Decoded& SignalDecoder::finish() {
  State& state = *state_;
  if (state.may_be_padded()) {
    state.decode_held(state.likeliest_ends(), state.monitor);
  } else {
    const auto chips =
        state.recovering ? state.demodulator.chips_of(state.demodulator.last_points()) : std::span<const Soft>();
    state.clock.add_instants(state.demodulator.instants());
    state.push(chips, true);
  }
  state.clock.stamp(state.result);
  return state.result;
}

}  // namespace linklab
