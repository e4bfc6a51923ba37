#include "frame_clock.hpp"

#include "linklab/core/modulation.hpp"
#include "tx/chip_count.hpp"

namespace linklab {

FrameClock::FrameClock(const Link& link)
    : seconds_per_symbol_(1 / link.options().symbol_rate),
      seconds_per_sample_(link.options().sample_rate > 0
                              ? 1 / link.options().sample_rate
                              : seconds_per_symbol_ / static_cast<double>(link.options().samples_per_symbol)),
      symbols_per_chip_(static_cast<double>(values_per_chip(link.alphabet())) /
                        link.modulation()->constellation().bits_per_symbol) {
  constexpr std::uint64_t long_burst = 1 << 20;
  if (link.line_code()) chips_per_bit_ = chips_per_bit(*link.line_code());
  if (!link.corrects_inside()) chips_per_bit_ *= static_cast<double>(link.coded_size(long_burst)) / long_burst;
}

void FrameClock::add_instants(std::span<const double> instants) {
  for (const double instant : instants) {
    if (symbols_seen_++ % spacing == 0) kept_.push_back(instant * seconds_per_sample_ - seconds_per_symbol_ / 2);
  }
  // Far longer than any frame.
  for (; kept_.size() > 1 << 16; ++first_kept_) kept_.pop_front();
}

void FrameClock::stamp(Decoded& decoded) {
  for (; frames_stamped_ < decoded.frames.size(); ++frames_stamped_) {
    Frame& frame = decoded.frames[frames_stamped_];
    const double chip = static_cast<double>(frame.where.begin) * chips_per_bit_;
    while (slips_passed_ < decoded.slips.size() &&
           static_cast<double>(decoded.slips[slips_passed_] - slips_passed_) <= chip)
      ++slips_passed_;
    const double symbol = (chip + static_cast<double>(slips_passed_)) * symbols_per_chip_;
    for (; kept_.size() > 1 && static_cast<double>((first_kept_ + 1) * spacing) <= symbol; ++first_kept_)
      kept_.pop_front();
    const double known = kept_.empty() ? 0 : kept_.front();
    frame.time = std::max(known + (symbol - static_cast<double>(first_kept_ * spacing)) * seconds_per_symbol_, 0.0);
  }
}

}  // namespace linklab
