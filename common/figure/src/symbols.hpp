#pragma once

#include <span>

#include "linklab/figure/chart.hpp"
#include "linklab/link/link.hpp"
#include "linklab/link/trace.hpp"

namespace linklab::figure {

constexpr std::size_t most_symbols_shown = 2000;

inline bool is_baseband(const Link& link) { return link.modulation().spec == "none"; }

// Received points among the decision regions. With the points that were sent, wrong decisions stand out.
Chart constellation_chart(const Link& link, const Trace::KeptLayer& received, std::span<const float> sent);

// Stretches of two symbols, laid over one another.
Chart eye_chart(const Link& link, std::span<const float> samples);

}  // namespace linklab::figure
