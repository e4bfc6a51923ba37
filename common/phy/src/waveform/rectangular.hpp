#pragma once

#include "linklab/core/modulation.hpp"

namespace linklab {

// Pulses that last one symbol, and their correlators. The results are the same on every instruction set.
std::unique_ptr<Waveform> rectangular_waveform(const Carriers& carriers);
std::unique_ptr<Synchroniser> correlators(const Carriers& carriers);

}  // namespace linklab
