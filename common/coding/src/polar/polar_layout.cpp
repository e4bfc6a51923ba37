#include "polar_layout.hpp"

#include <array>
#include <bit>

namespace linklab {
namespace {

constexpr std::array<std::uint16_t, PolarLayout::longest> by_reliability = {
#include "reliability.inc"
};

}  // namespace

PolarLayout::PolarLayout(std::size_t size, std::size_t sent_bits, std::size_t free_bits) : free_before_(size + 1) {
  for (auto place = by_reliability.rbegin(); free_bits > 0; ++place) {
    if (*place >= sent_bits) continue;
    free_before_[*place + 1] = 1;
    --free_bits;
  }
  for (std::size_t place = 0; place < size; ++place) {
    if (free_before_[place + 1] != 0) free_places_.push_back(static_cast<std::uint16_t>(place));
    free_before_[place + 1] = static_cast<std::uint16_t>(free_places_.size());
  }
  for (std::size_t bit = 0; bit < free_places_.size(); ++bit) {
    const std::size_t place = free_places_[bit];
    if (bit % 64 == 0 || place % 64 == 0 || free_places_[bit - 1] != place - 1) {
      runs_.push_back({0, static_cast<std::uint8_t>(bit / 64), static_cast<std::uint8_t>(place / 64),
                       static_cast<std::uint8_t>((place - bit) % 64)});
    }
    runs_.back().mask |= std::uint64_t{1} << (63 - place % 64);
  }
}

void PolarLayout::spread(std::span<const std::uint64_t> free_bits, std::span<std::uint64_t> places) const {
  std::ranges::fill(places, 0);
  for (const Run& run : runs_) places[run.to] |= std::rotr(free_bits[run.from], run.rotation) & run.mask;
}

std::size_t PolarLayout::least_weight() const {
  std::size_t least = size();
  for (const std::uint16_t place : free_places_) least = std::min(least, std::size_t{1} << std::popcount(place));
  return least;
}

}  // namespace linklab
