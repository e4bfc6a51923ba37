#include "padding_search.hpp"

#include <tuple>

#include "linklab/link/link_facts.hpp"

namespace linklab {
namespace {

// Counts what a stage wrote, and how many zeros it ended with.
class TrailingZeros final : public Tap {
 public:
  explicit TrailingZeros(Layer::Kind kind) : kind_(kind) {}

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

bool needs_exact_end(const Link& link) {
  return has_outer_correctors(link) && link.correctors().back()->block_bits() > 0 && !link.at_baseband() &&
         link.modulation()->constellation().bits_per_symbol > 1;
}

PaddingSearch::PaddingSearch(const Link& link, ChipDecoder& decoder, unsigned symbol_word)
    : link_(link),
      decoder_(decoder),
      symbol_word_(symbol_word),
      line_word_(link.line_code() && !decoder.past_line_code ? link.line_code()->table().word_bits() : 1) {
  // With no stage that could find fault with padding, every reading is as good as the first.
  if (!link.has_framing() && !link.detector() && link.correctors().empty() && !link.line_code()) symbol_word_ = 1;
  if (!has_outer_correctors(link)) return;
  data_word_ = link.correctors().front()->word_bits();
  pads_between_correctors_ = std::ranges::any_of(std::span(link.correctors()).subspan(1),
                                                 [](const auto& corrector) { return corrector->word_bits() > 1; });
}

const Decoded& PaddingSearch::decode_held(const Ends& ends, const Monitor& monitor) {
  constexpr std::size_t piece = 1 << 16;
  decoder_.begin(ends, monitor);
  for (std::size_t at = 0; at < held_.size(); at += piece)
    decoder_.push(at_most(std::span(held_).subspan(at), piece), false);
  decoder_.push({}, true);
  return decoder_.decoded;
}

// Each of these ends, and each again with the zeros that could pad a word of this layer taken off.
template <class Field>
std::vector<Ends> PaddingSearch::with_trimmed(const std::vector<Ends>& known, Layer::Kind layer, unsigned word,
                                              Field Ends::*field) {
  std::vector<Ends> all = known;
  if (word == 1) return all;
  for (Ends ends : known) {
    TrailingZeros tail(layer);
    decode_held(ends, Monitor(&tail, 0));
    for (std::uint64_t padding = 1; padding < word && padding <= tail.zeros; ++padding) {
      ends.*field = tail.size - padding;
      all.push_back(ends);
    }
  }
  return all;
}

// Each of these ends, with each length of data that the correctors would have made into its coded bits.
std::vector<Ends> PaddingSearch::with_data_lengths(const std::vector<Ends>& known) {
  std::vector<Ends> all;
  for (Ends ends : known) {
    decode_held(ends, {});
    const std::uint64_t coded = decoder_.coded_bits();
    const std::uint64_t longest = longest_within(coded, [&](std::uint64_t data) { return link_.coded_size(data); });
    for (std::uint64_t data = longest; data > 0 && link_.coded_size(data) == link_.coded_size(longest); --data) {
      ends.information = data;
      all.push_back(ends);
    }
  }
  return all.empty() ? known : all;
}

Ends PaddingSearch::likeliest_ends() {
  std::vector<Ends> choices = {{}};
  for (std::size_t padding = 1; padding < symbol_word_ && padding <= held_.size(); ++padding) {
    if (to_bit(held_[held_.size() - padding]) != 0) break;
    choices.push_back({.chip_values = held_.size() - padding});
  }
  choices = with_trimmed(choices, Layer::line_bits, line_word_, &Ends::coded);
  choices = pads_between_correctors_ ? with_data_lengths(choices)
                                     : with_trimmed(choices, Layer::corrected, data_word_, &Ends::information);
  if (choices.size() == 1) return choices.front();

  const bool only_moves_bits = has_outer_correctors(link_) && link_.coded_size(8) == 8;
  std::vector<std::tuple<std::uint64_t, bool, bool, std::size_t>> ranks;
  for (const Ends& ends : choices) {
    const Decoded& decoded = decode_held(ends, {});
    const auto rejected =
        static_cast<std::uint64_t>(std::ranges::count(decoded.frames, Frame::rejected, &Frame::status));
    // At the wrong length an interleaver reads wrongly, and padding passes for zeros, both without complaint. Whole
    // bytes are then the best guess.
    const bool odd_length = !link_.correctors().empty() && (data_word_ == 1 || pads_between_correctors_) &&
                            decoded.payloads.size() % 8 != 0;
    // After that, frames that fill the signal are.
    std::uint64_t framed = 0;
    for (const Frame& frame : decoded.frames) framed += frame.where.size();
    const bool has_gaps = only_moves_bits && framed < decoder_.coded_bits();
    ranks.emplace_back(decoded.violation_count + decoded.corrections + 2 * rejected, odd_length, has_gaps,
                       ranks.size());
    if (std::get<0>(ranks.back()) == 0 && !odd_length && !has_gaps) break;
  }
  return choices[std::get<3>(std::ranges::min(ranks))];
}

}  // namespace linklab
