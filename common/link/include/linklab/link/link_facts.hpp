#pragma once

#include <cmath>

#include "linklab/core/framing.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/link.hpp"

// What follows from a link's options, for the several stages that ask.
namespace linklab {

// Whether there are correctors, and they work on the whole burst.
inline bool has_outer_correctors(const Link& link) { return !link.corrects_inside() && !link.correctors().empty(); }

// The same for correctors that work on each frame's content.
inline bool has_inner_correctors(const Link& link) { return link.corrects_inside() && !link.correctors().empty(); }

// Whether the values that reach the correctors meet a soft decoder before anything hardens them.
inline bool wants_soft_values(const Link& link) {
  for (std::size_t index = link.correctors().size(); index-- > 0;) {
    if (link.correctors()[index]->uses_soft_values()) return true;
    if (link.correctors()[index]->hardens()) return false;
  }
  return false;
}

// Scaling would cost the other decoders time, and its rounding would change what a seed gives.
inline bool needs_llrs(const Link& link) {
  return std::ranges::any_of(link.correctors(), [](const auto& corrector) { return corrector->needs_llrs(); });
}

// Whether recovered timing reads levels: two or three of them in rectangles, or two tones in real samples. Any other
// signal goes to a modem's receiver.
inline bool recovers_levels(const Link& link) {
  const bool has_few_levels = link.at_baseband() && link.alphabet() != Alphabet::quaternary;
  return link.options().timing == Timing::recover && link.modulation()->carriers().is_plain() && !link.equaliser() &&
         (has_few_levels || link.modulation()->tones());
}

inline bool recovers_carrier(const Link& link) {
  return link.options().timing == Timing::recover && !recovers_levels(link);
}

// Whether a recording's receiver is a UART: its characters must be on the line as they are, one chip for each bit.
inline bool times_each_character(const Link& link) {
  const auto& code = link.line_code();
  const bool is_nrz = !code || (code->table().states() == 1 && code->table().word_bits() == 1 &&
                                code->table().at(0, 1).values.size() == 1);
  return recovers_levels(link) && link.framing()->traits().characters && is_nrz && !link.scrambler() &&
         !has_outer_correctors(link);
}

// For such a link.
inline bool sends_1_low(const Link& link) {
  return link.line_code() && link.line_code()->table().at(0, 1).values[0] == 0;
}

// How much of a message a burst carries, beside any header.
inline std::size_t message_bits_in_burst(const Link& link) { return link.burst_payload_bits() - link.header_bits(); }

// The largest count that grows to at most `room`, or 0. `grown(count)` is never below the count, and never shrinks.
std::uint64_t longest_within(std::uint64_t room, const auto& grown) {
  if (grown(room) <= room) return room;
  std::uint64_t fits = 0, too_long = room;
  while (too_long - fits > 1) {
    const std::uint64_t middle = fits + (too_long - fits) / 2;
    (grown(middle) <= room ? fits : too_long) = middle;
  }
  return fits;
}

// In volts, for a file of whole numbers that has no header: four times the largest coordinate, up to a power of two.
inline double full_scale_of(const Link& link) {
  double scale = 4;
  for (const float coordinate : link.modulation()->constellation().coordinates) {
    while (scale < 4 * std::abs(coordinate)) scale *= 2;
  }
  return scale;
}

// A recording's own rate sets it, and it need not be whole.
inline double nominal_samples_per_symbol(const LinkOptions& options) {
  return options.sample_rate > 0 ? options.sample_rate / options.symbol_rate
                                 : static_cast<double>(options.samples_per_symbol);
}

}  // namespace linklab
