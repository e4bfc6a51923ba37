#include <cmath>

#include "frame_reader.hpp"
#include "linklab/core/detector.hpp"
#include "linklab/link/link_facts.hpp"

namespace linklab {

FrameReader::FrameReader(const Link& link, FrameSearch search)
    : link_(link),
      max_content_bits_(link.content_size(link.frame_payload_bits())),
      search_(search),
      takes_empty_frames_(search_.any_sender && link.framing()->traits().has_empty_frames),
      in_rows_(link.detector() && link.detector()->traits().row_bits > 0) {
  if (has_inner_correctors(link)) inner_.emplace(link);
}

FrameReader::Finding FrameReader::read(std::span<const Bit> bits, std::span<const Soft> soft, bool at_end,
                                       bool after_damage, std::size_t notes) {
  content_.clear();
  corrected_.clear();
  sorted_.clear();
  repairs_.clear();
  failed_check_ = {};
  fields_.restart(notes);
  BitEditor editor(bits, content_, fields_);
  content_values_.clear();
  if (!soft.empty()) editor.carry(soft, content_values_);
  const bool at_boundary = search_.any_sender && !after_damage && !search_.starts_anywhere;
  const Candidate candidate = link_.framing()->unwrap(
      editor, {max_content_bits_, at_end, search_.any_sender, at_boundary, link_.detector() || inner_, shift_});
  editor.flush();
  if (candidate.kind != Candidate::unfinished) shift_ = candidate.shift;

  // A frame that comes with a doubt is filler if it fails, and no loss.
  const bool doubted = candidate.kind == Candidate::frame && !candidate.reason.empty();
  Finding finding{candidate.kind, doubted ? "" : candidate.reason, editor.taken(), content_};
  // A check outside follows the delimiter, which then neither opens a frame nor ends this one.
  if (link_.checks_inside() || !link_.detector()) {
    finding.shared_bits = candidate.shared_bits;
    finding.read_to_its_end = candidate.read_to_its_end;
    finding.stands_alone = candidate.stands_alone;
  }
  if (finding.kind == Candidate::frame && link_.checks_inside()) open_content(finding);
  if (finding.kind == Candidate::frame && !link_.checks_inside()) check_outside(bits, finding);
  if (finding.kind == Candidate::frame && finding.payload.empty() && finding.refusal.empty() && !takes_empty_frames_)
    finding.refusal = "it holds no payload";
  if (finding.kind == Candidate::unfinished) finding.refusal = "the signal ends before the frame does";
  if (doubted && !finding.refusal.empty()) finding = {Candidate::idle, "", finding.size - finding.shared_bits};
  payload_bits_ = finding.payload.size();
  return finding;
}

void FrameReader::check_outside(std::span<const Bit> bits, Finding& finding) {
  const auto& detector = link_.detector();
  if (!detector) return;
  const Range check = range_at(finding.size, detector->check_size(finding.size));
  if (check.end > bits.size()) {
    finding.kind = Candidate::unfinished;
    return;
  }
  fields_.note({Mark::check, check, range_at(content_.size(), 0)});
  finding.size = check.end;
  test_check(bits.first(check.begin), bits.subspan(check.begin, check.size()), finding);
}

void FrameReader::test_check(std::span<const Bit> data, std::span<const Bit> check, Finding& finding) {
  if (link_.detector()->accepts(data, check)) return;
  finding.refusal = failed_check::detector;
  failed_data_ = data;
  failed_check_ = check;
}

void FrameReader::open_content(Finding& finding) {
  const auto& detector = link_.detector();
  const std::size_t payload_bits = link_.payload_size(content_.size());
  // Only where nothing marks the frame's end may padding follow it.
  const bool padded = search_.any_sender && !link_.has_framing();
  if ((payload_bits == 0 && !takes_empty_frames_) || (link_.content_size(payload_bits) != content_.size() && !padded)) {
    finding.refusal = "no payload gives a frame of this length";
    return;
  }
  const std::size_t check_bits = detector ? detector->check_size(payload_bits) : 0;
  std::span<const Bit> data = inner_ ? correct(payload_bits + check_bits, finding) : content_;
  if (in_rows_) data = sorted_ = data_then_check(*detector, data, payload_bits);
  finding.payload = data.first(payload_bits);
  if (finding.refusal.empty() && detector) test_check(finding.payload, data.subspan(payload_bits, check_bits), finding);
}

std::span<const Bit> FrameReader::correct(std::size_t data_bits, Finding& finding) {
  soft_.clear();
  append_soft(soft_, std::span(content_).first(link_.coded_size(data_bits)));
  // The framing may have inverted a bit, as PPP's escapes do, so only the size of its value carries over.
  for (std::size_t i = 0; i < std::min(soft_.size(), content_values_.size()); ++i)
    soft_[i] *= std::max(std::numeric_limits<Soft>::min(), std::abs(content_values_[i]));
  inner_->begin({}, data_bits);
  append_hard(corrected_, inner_->run(soft_, true, repairs_));
  corrected_.resize(data_bits);
  finding.inner_repairs = repairs_.size();
  if (std::ranges::any_of(repairs_, &Repair::failed)) finding.refusal = failed_check::corrector;
  return corrected_;
}

// What the framing copied out is the payload and its check.
void FrameReader::split_field(const Mark& field, std::span<const Mark> layout, Frame& frame) const {
  const auto add = [&](const Mark& part, Range common) {
    if (common.begin >= common.end) return;
    const bool is_whole = common == field.out;
    const Range in = is_whole ? field.in : range_at(field.in.begin + common.begin - field.out.begin, common.size());
    if (part.kind == Mark::check) return frame.fields.push_back({Mark::check, in, range_at(payload_bits_, 0)});
    frame.fields.push_back({is_whole ? field.kind : Mark::copy, in,
                            range_at(part.in.begin + common.begin - part.out.begin, common.size())});
  };
  auto part = std::ranges::partition_point(layout, [&](const Mark& one) { return one.out.end <= field.out.begin; });
  for (; part != layout.end() && part->out.begin < field.out.end; ++part)
    add(*part, {std::max(part->out.begin, field.out.begin), std::min(part->out.end, field.out.end)});
}

std::string FrameReader::diagnosis() const {
  return failed_check_.empty() ? "" : link_.detector()->locate(failed_data_, failed_check_);
}

void FrameReader::describe(std::uint64_t origin, Frame& frame) const {
  std::vector<Mark> layout = {{Mark::copy, {0, payload_bits_}, {0, payload_bits_}}, {Mark::check, {}, {payload_bits_}}};
  if (!sorted_.empty()) layout = guarded_layout(*link_.detector(), payload_bits_);
  layout.back().out.end = std::numeric_limits<std::uint64_t>::max();  // with any padding
  for (Mark field : fields_.all()) {
    field.in = field.in.shifted(origin);
    field.joins() && !inner_ && field.out.size() > 0 ? split_field(field, layout, frame)
                                                     : frame.fields.push_back(field);
  }
  if (!repairs_.empty()) frame.inner_corrections = inner_->corrections();
  if (!corrected_.empty()) {
    frame.inner_bits = inner_->outputs();
    frame.inner_bits.push_back(content_);
    frame.inner_values = inner_->soft_inputs(soft_);
  }
  if (failed_check_.empty()) return;
  append(frame.check_received, failed_check_);
  link_.detector()->append_check(failed_data_, frame.check_computed);
}

}  // namespace linklab
