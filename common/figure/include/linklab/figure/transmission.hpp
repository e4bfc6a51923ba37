#pragma once

#include <string>

#include "linklab/figure/waveforms.hpp"
#include "linklab/link/link.hpp"
#include "linklab/link/report.hpp"
#include "linklab/link/trace.hpp"

namespace linklab::figure {

// What is known of one burst. Each end's panels are drawn if what it kept is there.
template <class Kept>
struct Ends {
  const Kept *sent = nullptr, *received = nullptr;
  bool shows_transmitter = true;  // if not, `sent` only gives the receiver's panels the clean signal
  std::string channel = {};       // a few words on the noise
  WaveStyle style = WaveStyle::step;
};
using BurstEnds = Ends<Trace::KeptBurst>;

// A trace with these limits keeps all that the figure needs.
Trace::Limits trace_limits();

// The transmitter's waveforms and carrier; the receiver's signal, chips, constellation and eye.
Figure burst_figure(const Link& link, const BurstEnds& ends);
Figure transmission_figure(const Link& link, const Ends<Trace>& transmission);  // of its first burst

// The usual words for `channel`.
std::string channel_words(const ChannelOptions& channel, const Report& report);

}  // namespace linklab::figure
