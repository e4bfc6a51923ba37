#include "line_decoder.hpp"

#include <algorithm>

#include "link_facts.hpp"
#include "linklab/link/limits.hpp"
#include "recording/word_finder.hpp"

namespace linklab {

LineDecoder::LineDecoder(const Link& link)
    : values_per_chip_(values_per_chip(link.alphabet())), finds_gaps_(frames_end_at_gaps(link)) {
  const auto& code = link.line_code();
  if (code && starts_anywhere(link) && !code->finds_word_boundary()) {
    if (auto finder = make_word_finder(*code)) word_finder_ = {std::move(finder), {Layer::damaged_chips, 0, "channel"}};
  }
  line_code_ = {code ? code->decoder() : nullptr, {Layer::line_bits, 0, code.spec}};
}

void LineDecoder::begin(const Monitor& monitor, std::uint64_t coded_bits, bool lists_faults) {
  word_finder_.begin(monitor);
  line_code_.begin(monitor, coded_bits);
  lists_faults_ = lists_faults;
  gaps_.clear();
}

std::span<const Soft> LineDecoder::run(std::span<const Soft> chips, bool last, Decoded& decoded) {
  const auto bits = line_code_.run(word_finder_.run(chips, last), last);
  read_marks(decoded);
  return bits;
}

void LineDecoder::read_marks(Decoded& decoded) {
  const auto chip_of = [&](const Mark& mark) { return mark.in.begin / values_per_chip_; };
  for (const Mark& mark : word_finder_.marks()) {
    if (mark.kind == Mark::slip) decoded.slips.push_back(chip_of(mark));
  }
  std::vector<Mark> violations;
  for (const Mark& mark : line_code_.marks()) {
    if (finds_gaps_ && (mark.kind == Mark::violation || mark.kind == Mark::control)) {
      gaps_.push_back(mark.out);
      continue;
    }
    if (mark.kind == Mark::violation) ++decoded.violation_count;
    if (!lists_faults_) continue;
    if (mark.kind == Mark::slip) decoded.slips.push_back(chip_of(mark));
    const bool has_room = decoded.violations.size() + violations.size() < limits::listed_violations;
    if (mark.kind == Mark::violation && has_room) violations.push_back(mark);
  }
  // Two codes in series each report in order, but not in step. Once sorted, each belongs at or near the end.
  std::ranges::stable_sort(violations, {}, chip_of);
  for (const Mark& mark : violations) {
    const std::uint64_t chip = chip_of(mark);
    const auto place = std::ranges::upper_bound(decoded.violations, chip);
    decoded.broken_rules.insert(decoded.broken_rules.begin() + (place - decoded.violations.begin()), mark.detail);
    decoded.violations.insert(place, chip);
  }
}

}  // namespace linklab
