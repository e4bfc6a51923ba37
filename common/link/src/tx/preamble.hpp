#pragma once

#include <cstddef>
#include <span>

#include "linklab/core/bits.hpp"

// With recovered timing, each burst of a link lies between these symbols, which are only ever high or low.
namespace linklab::preamble {

// Symbols that alternate, for the clock and the levels, and then a word that marks where the burst begins.
const Bits& lead();
const Bits& tail();

// How many symbols may arrive before the lead has ended: itself, and the longest delay.
std::size_t search_span();

// Where the burst begins among the first recovered symbols.
std::size_t find_start(std::span<const float> levels);

}  // namespace linklab::preamble
