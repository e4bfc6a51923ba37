#pragma once

#include <string>

#include "linklab/console/terminal.hpp"
#include "linklab/link/reception.hpp"

namespace linklab {

// The outcome of a transmission in a few whole lines: "intact" or "damaged", the counts, the noise and the seed.
std::string render_report(const Report& report, const Terminal& terminal);

}  // namespace linklab
