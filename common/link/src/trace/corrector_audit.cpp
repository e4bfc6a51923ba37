#include "linklab/link/corrector_audit.hpp"

#include <algorithm>

#include "linklab/link/roles.hpp"

namespace linklab {
namespace {

// How long a payload is when it reaches a corrector inside the frame or, past the last of them, the framing.
std::uint64_t size_before_corrector(const Link& link, std::size_t corrector, std::uint64_t payload_bits) {
  if (corrector == link.correctors().size()) return link.content_size(payload_bits);
  std::uint64_t size = payload_bits + (link.detector() ? link.detector()->check_size(payload_bits) : 0);
  for (const auto& earlier : std::span(link.correctors()).first(corrector)) size = earlier->coded_size(size);
  return size;
}

template <class Value>
void overwrite_at(std::vector<Value>& values, std::uint64_t at, const std::vector<Value>& with) {
  if (at < values.size())
    std::ranges::copy(at_most(std::span(with), values.size() - at), std::span(values).subspan(at).begin());
}

}  // namespace

CorrectorAudit::CorrectorAudit(const Lineage& lineage, unsigned corrector)
    : lineage_(lineage),
      index_(corrector),
      corrector_(*lineage.link().correctors().at(corrector)),
      coded_(*lineage.sent().trace.find(Layer::coded, corrector)) {
  // A tail that ends a trellis is stuffing too, but it belongs to no data, and the decoder does read it.
  for (const Mark& mark : marks_of(coded_, Mark::stuffing)) {
    if (mark.in.size() > 0) filler_.push_back(mark.out);
  }
  lineage.link().corrects_inside() ? gather_inside() : gather_outside();
  std::ranges::sort(marks_, {}, [](const Mark& mark) { return mark.in.begin; });
}

void CorrectorAudit::gather_outside() {
  const Trace::KeptLayer& data = *lineage_.received().trace.find(Layer::corrected, index_);
  seen_ = merged({{0, (&data - 1)->bits.size()}});
  wrong_in_ = lineage_.wrong(*(&data - 1));
  wrong_out_ = lineage_.wrong(data);
  if (corrector_.uses_soft_values()) values_ = (&data - 1)->values;
  marks_ = marks_of(data, Mark::mended);
  append(marks_, marks_of(data, Mark::failed));
  find_accepted(data.bits, data.bits.size());
}

// Each frame that was found with its true length is laid over what was sent in its place.
void CorrectorAudit::gather_inside() {
  const Link& link = lineage_.link();
  const Bits& sent_data = (&coded_ - 1)->bits;
  const std::uint64_t full = link.frame_payload_bits(), data_stride = size_before_corrector(link, index_, full);
  coded_stride_ = size_before_corrector(link, index_ + 1, full);
  Bits coded = coded_.bits, data = sent_data;
  if (corrector_.uses_soft_values()) values_.resize(coded.size());
  const std::vector<Frame>& frames = lineage_.received().decoded.frames;
  for (std::size_t frame = 0; frame < frames.size(); ++frame) {
    const std::vector<Bits>& inner = frames[frame].inner_bits;
    const std::uint64_t place = lineage_.sent_place(frame);
    if (inner.empty() ||
        inner.back().size() != link.content_size(std::min(full, lineage_.message().size - place * full)))
      continue;
    seen_.push_back(range_at(place * coded_stride_, inner[index_ + 1].size()));
    overwrite_at(coded, place * coded_stride_, inner[index_ + 1]);
    overwrite_at(values_, place * coded_stride_, frames[frame].inner_values[index_]);
    overwrite_at(data, place * data_stride, inner[index_]);
    for (const auto& [corrector, mark] : frames[frame].inner_corrections) {
      if (corrector != index_) continue;
      marks_.push_back(
          {mark.kind, mark.in.shifted(place * coded_stride_), mark.out.shifted(place * data_stride), mark.detail});
    }
  }
  seen_ = merged(std::move(seen_));
  wrong_in_ = differences(coded, coded_.bits);
  wrong_out_ = differences(data, sent_data);
  find_accepted(data, data_stride);
}

// A convolutional code has no codewords, so a wrong bit may mislead it about data that lies some way off.
void CorrectorAudit::find_accepted(const Bits& data, std::uint64_t data_stride) {
  if (wrong_out_.empty()) return;
  const auto encoder = corrector_.encoder();
  Bits again;
  Marks unwatched;
  for (std::uint64_t frame = 0; frame * data_stride < data.size(); ++frame) {
    again.resize(frame * coded_stride_);
    encoder->push(at_most(std::span(data).subspan(frame * data_stride), data_stride), again, unwatched);
    if (data.size() == (&coded_ - 1)->size || (frame + 1) * data_stride < data.size())
      encoder->finish(again, unwatched);
  }
  accepted_ = differences(again, coded_.bits);
}

bool CorrectorAudit::saw(const Ranges& coded_bits) const {
  return std::ranges::any_of(coded_bits, [&](Range bits) { return touches(seen_, bits); });
}

std::vector<CorrectorAudit::Progress> CorrectorAudit::progress(std::size_t most_codewords) const {
  std::vector<Progress> all;
  for (const Mark& mark : at_most(std::span(marks_), most_codewords)) {
    if (mark.in.end > std::min(values_.size(), coded_.bits.size())) break;
    const auto values = std::span(values_).subspan(mark.in.begin, mark.in.size());
    std::vector<Bits> stages = corrector_.iterations(values);
    if (stages.empty()) continue;
    append_hard(*stages.emplace(stages.begin()), values);
    Progress& word = all.emplace_back(Progress{mark.in, {}});
    for (const Bits& stage : stages)
      word.wrong_bits.push_back(count_errors(std::span(coded_.bits).subspan(mark.in.begin, mark.in.size()), stage));
  }
  return all;
}

CorrectorAudit::Finding CorrectorAudit::judge_bit(std::uint64_t at) const {
  const Range bit = range_at(at, 1);
  const bool is_wrong = touches(wrong_in_, bit);
  if (is_wrong && touches(filler_, bit)) return {index_, ignored};

  Finding finding{index_};
  const auto mark = std::ranges::partition_point(marks_, [&](const Mark& one) { return one.in.end <= at; });
  if (mark != marks_.end() && mark->in.contains(at)) finding.mark = *mark;
  const Joins& joins = lineage_.joins(coded_);
  const Mark* word = joins.writer_of(at);
  const Ranges data = finding.mark                                  ? Ranges{finding.mark->out}
                      : word != nullptr && word->kind == Mark::unit ? Ranges{word->in}
                                                                    : joins.inputs_of({bit});
  if (!data.empty()) finding.spoilt = common_part(wrong_out_, data.front());
  if (!corrects()) return finding;

  if (finding.spoilt.empty() && touches(accepted_, bit)) {
    const std::uint64_t near = data.empty() ? wrong_out_.back().end : data.front().end;
    const auto later = std::ranges::upper_bound(wrong_out_, near, {}, &Range::begin);
    finding.spoilt = {later == wrong_out_.begin() ? *later : *(later - 1)};
    finding.spoils_neighbours = true;
  }
  if (!finding.mark) {
    finding.result = !finding.spoilt.empty() ? missed : is_wrong ? ignored : idle;
  } else {
    finding.result = finding.mark->kind == Mark::failed ? failed : finding.spoilt.empty() ? mended : miscorrected;
  }
  return finding;
}

CorrectorAudit::Finding CorrectorAudit::judge(const Ranges& coded_bits) const {
  Finding gravest{index_};
  std::vector<Range> spoilt;
  for (const Range bits : coded_bits) {
    for (auto at = bits.begin; at < std::min<std::uint64_t>(bits.end, coded_.bits.size()); ++at) {
      Finding finding = judge_bit(at);
      append(spoilt, finding.spoilt);
      // The rest of a codeword has the same to tell, once it is known to be bad.
      if (finding.mark && finding.result > mended) at = finding.mark->in.end - 1;
      const auto gravity = [](const Finding& one) { return std::pair(one.result, !one.spoils_neighbours); };
      if (gravity(finding) > gravity(gravest)) gravest = std::move(finding);
    }
  }
  gravest.spoilt = merged(std::move(spoilt));
  return gravest;
}

CorrectorAudit::Finding CorrectorAudit::judge_inside(std::size_t frame, const Mark& mark) const {
  return judge({mark.in.shifted(lineage_.sent_place(frame) * coded_stride_)});
}

std::vector<CorrectorAudit> audit_correctors(const Lineage& lineage) {
  std::vector<CorrectorAudit> audits;
  if (lineage.received().trace.layers.empty()) return audits;
  for (auto index = static_cast<unsigned>(lineage.link().correctors().size()); index-- > 0;)
    audits.emplace_back(lineage, index);
  return audits;
}

}  // namespace linklab
