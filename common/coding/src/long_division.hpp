#pragma once

#include "linklab/core/working.hpp"

namespace linklab {

// Modulo 2, as it is done on paper. Returns the remainder.
Bits show_division(Bits dividend, const Bits& divisor, Working& working);

// The same for a cyclic code: the data with its zeros, and a received word.
void show_cyclic_checks(std::span<const Bit> data, const Bits& generator, Working& working);
void show_cyclic_remainder(std::span<const Soft> word, const Bits& generator, Working& working);

}  // namespace linklab
