#pragma once

#include "linklab/core/modulation.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// The modulation's own or, with recovered timing, one that finds the clock and the levels in the signal. That one drops
// a link's preamble, and all before it. `finds_silence` is as in RecoverySettings.
std::unique_ptr<Synchroniser> synchroniser_of(const Link& link, bool finds_silence = false);

}  // namespace linklab
