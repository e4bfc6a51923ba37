#include "line_decoder.hpp"

#include <algorithm>

#include "link_facts.hpp"
#include "linklab/core/framing.hpp"
#include "linklab/link/limits.hpp"
#include "word_finder.hpp"

namespace linklab {
namespace {

// A step that the tap sees only if there is a stage.
Step<Soft> optional_step(std::unique_ptr<Decoder> stage, Layer::Kind kind) {
  return stage ? Step<Soft>(std::move(stage), {kind, 0, "channel"}) : Step<Soft>();
}

}  // namespace

LineDecoder::LineDecoder(const Link& link, const Channel* channel)
    : link_(link),
      channel_(channel),
      damaged_(channel != nullptr && (!only_adds_noise(channel->options()) || channel->options().flip_rate > 0)),
      deframer_(link),
      has_gaps_(link.options().single_burst && link.framing()->traits().closed_by_signal &&
                !has_outer_correctors(link)) {
  const auto& code = link.line_code();
  if (code && link.options().single_burst && link.options().timing == Timing::recover &&
      code.spec.find("align=true") == std::string::npos) {
    word_finder_ = optional_step(make_word_finder(*code), Layer::damaged_chips);
  }
  line_code_ = {code ? code->decoder() : nullptr, {Layer::line_bits, 0, code.spec}};
  if (const auto& scrambler = link.scrambler())
    scrambler_ = {scrambler->decoder(), {Layer::descrambled, 0, scrambler.spec}};
  if (has_outer_correctors(link)) correction_.emplace(link);
}

void LineDecoder::begin(std::uint64_t burst, const Watch& watch, const Ends& ends) {
  if (damaged_) {
    chip_damage_ = optional_step(channel_->chip_damage(burst, link_.alphabet()), Layer::damaged_chips);
    bit_damage_ = optional_step(channel_->bit_damage(burst), Layer::damaged_bits);
  }
  chips_.begin(watch, ends.chip_values);
  chip_damage_.begin(watch);
  word_finder_.begin(watch);
  gaps_.clear();
  bits_seen_ = 0;
  line_code_.begin(watch, ends.coded);
  bit_damage_.begin(watch, ends.coded);
  scrambler_.begin(watch);
  if (correction_) correction_->begin(watch, ends.information);
  deframer_.begin(watch);
  keep_bits_ = ends.keep_bits;
  decoded_.clear();
}

void LineDecoder::push_chips(std::span<const Soft> chips, bool last) {
  const auto bits = line_code_.run(word_finder_.run(chip_damage_.run(chips_.run(chips, last), last), last), last);
  read_line_marks();
  push_line_bits(bits, last);
}

void LineDecoder::read_line_marks() {
  const auto chip_of = [&](const Mark& mark) { return mark.in.begin / values_per_chip(link_.alphabet()); };
  for (const Mark& mark : word_finder_.marks()) {
    if (mark.kind == Mark::slip) decoded_.slips.push_back(chip_of(mark));
  }
  std::vector<Mark> violations;
  for (const Mark& mark : line_code_.marks()) {
    if (has_gaps_ && (mark.kind == Mark::violation || mark.kind == Mark::control)) {
      gaps_.push_back(mark.out);
      continue;
    }
    if (mark.kind == Mark::violation) ++decoded_.violation_count;
    if (keep_bits_) continue;
    if (mark.kind == Mark::slip) decoded_.slips.push_back(chip_of(mark));
    const bool has_room = decoded_.violations.size() + violations.size() < limits::listed_violations;
    if (mark.kind == Mark::violation && has_room) violations.push_back(mark);
  }
  // Two codes in series each report in order, but not in step. Once sorted, each belongs at or near the end.
  std::ranges::stable_sort(violations, {}, chip_of);
  for (const Mark& mark : violations) {
    const std::uint64_t chip = chip_of(mark);
    const auto place = std::ranges::upper_bound(decoded_.violations, chip);
    decoded_.broken_rules.insert(decoded_.broken_rules.begin() + (place - decoded_.violations.begin()), mark.detail);
    decoded_.violations.insert(place, chip);
  }
}

// A gap is a violation, a control symbol, or a bit of which the receiver has no opinion because the line is silent.
void LineDecoder::deframe_between_gaps(std::span<const Soft> bits, bool last) {
  const Range piece = range_at(bits_seen_, bits.size());
  bits_seen_ = piece.end;
  std::vector<bool> in_gap(bits.size());
  for (const Range gap : gaps_) {
    for (std::uint64_t at = std::max(gap.begin, piece.begin); at < std::min(gap.end, piece.end); ++at)
      in_gap[at - piece.begin] = true;
  }
  std::erase_if(gaps_, [&](Range gap) { return gap.end <= piece.end; });

  Bits& stretch = decoded_.information;
  for (std::size_t i = 0; i < bits.size(); ++i) {
    if (!in_gap[i] && bits[i] != 0) {
      stretch.push_back(to_bit(bits[i]));
      continue;
    }
    deframer_.push(stretch, true, decoded_);
    deframer_.pass_gap();
    stretch.clear();
  }
  deframer_.push(stretch, last, decoded_);
  stretch.clear();
}

void LineDecoder::push_line_bits(std::span<const Soft> bits, bool last) {
  bits = scrambler_.run(bit_damage_.run(bits, last), last);
  if (has_gaps_) return deframe_between_gaps(bits, last);
  if (correction_) {
    if (keep_bits_) append_hard(decoded_.coded, bits);
    const std::size_t before = deframer_.repairs().size();
    bits = correction_->run(bits, last, deframer_.repairs());
    decoded_.mends += deframer_.repairs().size() - before;
    if (last && !keep_bits_) decoded_.doubt = correction_->doubt();
  }
  Bits& information = decoded_.information;
  append_hard(information, bits);
  if (!keep_bits_) {
    deframer_.push(information, last, decoded_);
    information.clear();
  } else if (last) {
    deframer_.push(information, true, decoded_);
  }
}

}  // namespace linklab
