#pragma once

#include "linklab/link/link.hpp"

namespace linklab {

// Whether soft values reach a soft decoder through a framing or a block line code. Release 1.0 hardened them there.
bool carries_soft_values(const Link& link);

// A flipped value is wrong however sure it looks, and one sure value can outweigh several right ones. So such a link
// gives its decoder hard bits while the channel flips them. This is the option that does so; empty if there is none.
std::string_view hardening_option(const Link& link, const ChannelOptions& channel);

// The link's own warnings, and those that its channel adds.
std::vector<std::string> warnings_for(const Link& link, const ChannelOptions& channel);

}  // namespace linklab
