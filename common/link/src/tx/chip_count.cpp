#include "chip_count.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "linklab/channel/random.hpp"
#include "linklab/core/errors.hpp"

namespace linklab {

double chips_per_bit(const LineCode& code) {
  Bits bits, chips;
  Marks marks;
  Random({.purpose = RandomKey::payload}).append_bits(bits, std::size_t{2048} * code.table().word_bits());
  const auto encoder = code.encoder();
  // Only a second pass is counted, and no tail, so that a code of a fixed rate comes out exact.
  append(bits, Bits(std::size_t{16} * code.table().word_bits(), 1));
  encoder->push(bits, chips, marks);
  chips.clear();
  encoder->push(bits, chips, marks);
  return static_cast<double>(chips.size()) / values_per_chip(code.alphabet()) / static_cast<double>(bits.size());
}

std::uint64_t fewest_chips(const Link& link, std::uint64_t coded_bits) {
  // No built-in code spends more than 32 chips on a bit, so a shorter burst is not worth the measurement.
  if (!link.line_code() || coded_bits <= link.max_burst_chips() / 32) return coded_bits;
  // Stuffing, which these bits may not need, is at most half of the average.
  const double least_per_bit = std::max(chips_per_bit(*link.line_code()) / 2, 1.0);
  return static_cast<std::uint64_t>(least_per_bit * static_cast<double>(coded_bits));
}

void require_chips(const Link& link, std::uint64_t count) {
  if (count <= link.max_burst_chips()) return;
  throw UsageError(
      fmt::format("a burst may have at most {} chips, and this one needs {} or more; {}", link.max_burst_chips(), count,
                  link.options().single_burst ? "split the message" : "lower --max-payload or --frames-per-burst"));
}

}  // namespace linklab
