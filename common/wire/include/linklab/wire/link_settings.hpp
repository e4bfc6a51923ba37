#pragma once

#include "linklab/link/options.hpp"

namespace linklab::wire {

// A receiver refuses an option that it does not know. So one that came after release 1.0 is left out while it is at
// its default, and an old receiver serves every link that it can.
Settings without_later_defaults(Settings settings, const Settings& defaults);

// A link as `Options` carries it.
Settings link_settings(const LinkOptions& link);

}  // namespace linklab::wire
