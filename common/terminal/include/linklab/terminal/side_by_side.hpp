#pragma once

#include <span>
#include <string>

#include "linklab/core/registry.hpp"
#include "linklab/process/terminal.hpp"

namespace linklab {

// Stacks each code's waveform under the bits and their clock, on one time axis. A long message shows its start.
// It returns whole lines, none wider than the terminal.
std::string render_side_by_side(std::span<const Bit> bits, std::span<const Chosen<LineCode>> codes,
                                const Terminal& terminal);

}  // namespace linklab
