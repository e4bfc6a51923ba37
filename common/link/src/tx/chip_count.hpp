#pragma once

#include "linklab/link/link.hpp"

namespace linklab {

// The chips that a line code spends on a bit, on average.
double chips_per_bit(const LineCode& code);

// Coded bits become at least this many chips. It tells that a burst is far too long before the chips are made.
std::uint64_t fewest_chips(const Link& link, std::uint64_t coded_bits);

// Throws UsageError if a burst may not have so many. No stage shortens a burst, so any stage's bits may be given.
void require_chips(const Link& link, std::uint64_t count);

}  // namespace linklab
