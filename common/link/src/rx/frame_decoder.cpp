#include "frame_decoder.hpp"

#include <algorithm>

#include "link_facts.hpp"

namespace linklab {

FrameDecoder::FrameDecoder(const Link& link)
    : deframer_(link),
      has_gaps_(frames_end_at_gaps(link)),
      soft_inside_(link.corrects_inside() && wants_soft_values(link)) {
  if (const auto& scrambler = link.scrambler())
    descrambler_ = {scrambler->decoder(), {Layer::descrambled, 0, scrambler.spec}};
  if (has_outer_correctors(link)) correction_.emplace(link);
}

void FrameDecoder::begin(const Monitor& monitor, std::optional<std::uint64_t> information_bits, bool keeps_bits) {
  descrambler_.begin(monitor);
  if (correction_) correction_->begin(monitor, information_bits);
  deframer_.begin(monitor);
  keeps_bits_ = keeps_bits;
  bits_seen_ = 0;
}

void FrameDecoder::push(std::span<const Soft> bits, bool last, std::vector<Range>& gaps, Decoded& decoded) {
  bits = descrambler_.run(bits, last);
  if (soft_inside_) deframer_.add_soft_values(bits);
  if (has_gaps_) return deframe_between(gaps, bits, last, decoded);
  if (correction_) {
    if (keeps_bits_) append_hard(decoded.coded, bits);
    const std::size_t before = deframer_.repairs().size();
    bits = correction_->run(bits, last, deframer_.repairs());
    decoded.corrections += deframer_.repairs().size() - before;
    if (last && !keeps_bits_) decoded.doubt = correction_->doubt();
  }
  append_hard(decoded.information, bits);
  if (keeps_bits_ && !last) return;
  deframer_.push(decoded.information, last, decoded);
  if (!keeps_bits_) decoded.information.clear();
}

// A gap is a violation, a control symbol, or a bit of which the receiver has no opinion because the line is silent.
void FrameDecoder::deframe_between(std::vector<Range>& gaps, std::span<const Soft> bits, bool last, Decoded& decoded) {
  const Range piece = range_at(bits_seen_, bits.size());
  bits_seen_ = piece.end;
  std::vector<bool> in_gap(bits.size());
  for (const Range gap : gaps) {
    for (std::uint64_t at = std::max(gap.begin, piece.begin); at < std::min(gap.end, piece.end); ++at)
      in_gap[at - piece.begin] = true;
  }
  std::erase_if(gaps, [&](Range gap) { return gap.end <= piece.end; });

  Bits& stretch = decoded.information;
  for (std::size_t i = 0; i < bits.size(); ++i) {
    if (!in_gap[i] && bits[i] != 0) {
      stretch.push_back(to_bit(bits[i]));
      continue;
    }
    deframer_.push(stretch, true, decoded);
    deframer_.pass_gap();
    stretch.clear();
  }
  deframer_.push(stretch, last, decoded);
  stretch.clear();
}

}  // namespace linklab
