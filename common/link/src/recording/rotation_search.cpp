#include "rotation_search.hpp"

#include <deque>

#include "chip_decoder.hpp"
#include "linklab/core/detector.hpp"
#include "padding_search.hpp"
#include "rx/recovered_timing.hpp"
#include "tx/chip_count.hpp"
#include "word_finder.hpp"

namespace linklab {
namespace {

void add_turned(std::span<const float> points, const Ambiguity& way, std::size_t dimensions, std::vector<float>& out) {
  const auto turned = grow(out, points.size());
  for (std::size_t at = 0; dimensions == 1 && at < points.size(); ++at) turned[at] = way[0] * points[at];
  for (std::size_t at = 0; dimensions == 2 && at < points.size(); at += 2) {
    turned[at] = way[0] * points[at] + way[1] * points[at + 1];
    turned[at + 1] = way[2] * points[at] + way[3] * points[at + 1];
  }
}

// The chain from points to frames, for one way of turning them.
class Trial {
 public:
  Trial(const Link& link, const Ambiguity& its_way)
      : way(its_way),
        link_(link),
        dimensions_(link.modulation()->constellation().dimensions),
        symbol_bits_(link.modulation()->constellation().bits_per_symbol),
        mapper_(link.modulation()->mapper()),
        decoder_(link, {.any_sender = true, .starts_anywhere = true}) {
    decoder_.begin({}, {});
  }

  // After the last points of a stretch, it is ready for another. So many of the latest coordinates are `open`: their
  // way is not yet chosen.
  void push(std::span<const float> points, std::size_t open, bool last) {
    turned_.clear();
    chips_.clear();
    add_turned(points, way, dimensions_, turned_);
    mapper_->metrics(turned_, chips_);
    decoder_.push(chips_, last);
    coordinates_ += points.size();
    if (needs_exact_end(link_)) mind_filler(last);
    for (const Frame& frame : decoder_.decoded.frames) {
      // Another way may have found the same frame a little sooner.
      if (!frame.delivered() || coordinates_since(frame.where.end - frame.where.size() / 2) > open) continue;
      delivered += frame.where.size();
      frame_end_ = frame.where.end;
    }
    decoder_.decoded.frames.clear();
    decoder_.decoded.payloads.clear();
    decoder_.decoded.slips.clear();
    if (!last) return;
    decoder_.begin({}, {});
    coordinates_ = frame_end_ = 0;
  }

  void look_again() { decoder_.deframer().look_again(); }

  // A frame is found some way past its end, and what follows it may lie in another way.
  [[nodiscard]] std::size_t coordinates_since_frame() { return coordinates_since(frame_end_); }

  Ambiguity way;
  std::uint64_t delivered = 0;  // bits of frames, since a way was last chosen

 private:
  // A short stretch is read again at its end, without what may be filler.
  void mind_filler(bool last) {
    constexpr std::uint64_t longest = 1 << 16;
    if (!padding_) padding_.emplace(link_, decoder_, static_cast<unsigned>(symbol_bits_));
    if (coordinates_ <= longest) padding_->hold(chips_);
    if (last && coordinates_ <= longest) padding_->decode({});
    if (last) padding_.reset();
  }

  [[nodiscard]] std::size_t coordinates_since(std::uint64_t bit) {
    const auto bits = static_cast<double>(std::max<std::uint64_t>({decoder_.deframer().unsettled().end, bit, 1}));
    const std::uint64_t held = std::min(decoder_.values_held() * dimensions_ / symbol_bits_, coordinates_);
    const double share = 1 - static_cast<double>(bit) / bits;
    return (held + static_cast<std::size_t>(share * static_cast<double>(coordinates_ - held))) / dimensions_ *
           dimensions_;
  }

  const Link& link_;
  std::size_t dimensions_, symbol_bits_;
  std::uint64_t coordinates_ = 0, frame_end_ = 0;
  std::unique_ptr<Mapper> mapper_;
  ChipDecoder decoder_;
  std::optional<PaddingSearch> padding_;
  std::vector<float> turned_;
  std::vector<Soft> chips_;
};

// One frame that passes a strong check settles the way for all the points before it. Without such a check, chance
// frames are common, so the ways are compared over as long a stretch as may be held.
class RotationSearch final : public Synchroniser {
 public:
  RotationSearch(const Link& link, const std::vector<Ambiguity>& ways)
      : receiver_(searching_receiver(modem_settings(link))),
        dimensions_(link.modulation()->constellation().dimensions),
        has_strong_check_(link.detector() && link.detector()->check_size(128) >= 16),
        marks_gaps_(link.framing()->traits().closed_by_signal) {
    for (const Ambiguity& way : ways) trials_.emplace_back(link, way);
    const std::uint64_t longest_frame = fewest_chips(link, link.coded_size(8 * link.options().max_payload + 256));
    patience_ = (link.line_code() ? word_finder_lead(word_chips_of(*link.line_code())) : 64) * dimensions_;
    most_held_ = std::clamp<std::uint64_t>(8 * longest_frame, 8192, 1U << 22) * dimensions_;
  }

  void restart() override {}

  void push(std::span<const float> samples, bool last, Symbols& out) override {
    found_.clear();
    found_.log = out.log;
    receiver_->push(samples, last, found_);
    if (!has_given_) out.first_sample = found_.first_sample;
    std::size_t begin = 0;
    for (const std::size_t end : found_.ends) {
      hold(begin, end, out);
      end_stretch(out);
      begin = end;
    }
    hold(begin, found_.points.size(), out);
    if (last) end_stretch(out);
  }

 private:
  // The trials get pieces of one size, so that the result does not depend on how the samples were cut.
  void hold(std::size_t begin, std::size_t end, Symbols& out) {
    append(points_, std::span(found_.points).subspan(begin, end - begin));
    append(instants_, std::span(found_.instants).subspan(begin / dimensions_, (end - begin) / dimensions_));
    for (const std::size_t piece = 64 * dimensions_; tried_ + piece <= points_.size();) {
      if (waited_ > 0) trials_[chosen_].look_again();
      try_next(piece, false);
      // The way that is in use gets time to find the same frame.
      waited_ = best_way() == chosen_ ? 0 : waited_ + piece;
      if (Trial& best = trials_[best_way()];
          has_strong_check_ && best.delivered > 0 && (waited_ == 0 || waited_ > patience_))
        give(tried_ - std::min(tried_, best.coordinates_since_frame()), out);
      if (tried_ >= most_held_) give(tried_ / (2 * dimensions_) * dimensions_, out);
    }
  }

  void end_stretch(Symbols& out) {
    if (marks_gaps_ && !instants_.empty()) {
      grow(points_, dimensions_);
      instants_.push_back(instants_.back());
    }
    try_next(points_.size() - tried_, true);
    give(tried_, out);
  }

  void try_next(std::size_t count, bool last) {
    for (Trial& trial : trials_) trial.push(std::span(points_).subspan(tried_, count), tried_ + count, last);
    tried_ += count;
  }

  // At a tie, the way stays.
  [[nodiscard]] std::size_t best_way() const {
    std::size_t best = chosen_;
    for (std::size_t way = 0; way < trials_.size(); ++way) {
      if (trials_[way].delivered > trials_[best].delivered) best = way;
    }
    return best;
  }

  void give(std::size_t count, Symbols& out) {
    chosen_ = best_way();
    for (Trial& trial : trials_) trial.delivered = 0;
    add_turned(std::span(points_).first(count), trials_[chosen_].way, dimensions_, out.points);
    append(out.instants, std::span(instants_).first(count / dimensions_));
    points_.erase(points_.begin(), points_.begin() + static_cast<std::ptrdiff_t>(count));
    instants_.erase(instants_.begin(), instants_.begin() + static_cast<std::ptrdiff_t>(count / dimensions_));
    tried_ -= count;
    waited_ = 0;
    has_given_ = has_given_ || count > 0;
  }

  std::unique_ptr<Synchroniser> receiver_;
  std::size_t dimensions_, most_held_, tried_ = 0, chosen_ = 0, patience_ = 0, waited_ = 0;
  bool has_strong_check_, marks_gaps_, has_given_ = false;
  std::deque<Trial> trials_;
  Symbols found_;
  std::vector<float> points_;
  std::vector<double> instants_;
};

}  // namespace

std::unique_ptr<Synchroniser> carrier_recovery(const Link& link) {
  const std::vector<Ambiguity> ways = ambiguities_of(*link.modulation());
  if (ways.size() == 1 || !link.has_framing()) return searching_receiver(modem_settings(link));
  return std::make_unique<RotationSearch>(link, ways);
}

}  // namespace linklab
