#pragma once

#include <optional>

#include "linklab/link/link.hpp"

namespace linklab {

// The exact chance that an information bit is wrong, for random payloads, or nothing where no exact value is known.
// It leaves out what happens only at a burst's ends, such as a padded last symbol, and is missing where those matter.
std::optional<double> exact_error_rate(const Link& link, const ChannelOptions& channel, double sigma);

// The exact chance that a frame is lost, where each burst is one bare frame under one bounded-distance decoder, and the
// bits go wrong independently. Nothing for any other link.
std::optional<double> exact_frame_error_rate(const Link& link, const ChannelOptions& channel, double sigma);

}  // namespace linklab
