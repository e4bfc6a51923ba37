#pragma once

#include "linklab/link/link.hpp"

// What follows from a link's options, for the several stages that ask.
namespace linklab {

// Whether there are correctors, and they work on the whole burst.
inline bool has_outer_correctors(const Link& link) { return !link.corrects_inside() && !link.correctors().empty(); }

// A recording's own rate sets it, and it need not be whole.
inline double nominal_samples_per_symbol(const LinkOptions& options) {
  return options.sample_rate > 0 ? options.sample_rate / options.symbol_rate
                                 : static_cast<double>(options.samples_per_symbol);
}

}  // namespace linklab
