#pragma once

#include <string>

#include "linklab/figure/waveforms.hpp"
#include "linklab/link/link.hpp"
#include "linklab/link/report.hpp"
#include "linklab/link/trace.hpp"

namespace linklab::figure {

// What is known of the start of one transmission. Each end's panels are drawn if its trace is there.
struct Transmission {
  const Trace* sent = nullptr;
  const Trace* received = nullptr;
  bool shows_transmitter = true;  // if not, `sent` only gives the receiver's panels the clean signal
  std::string channel = {};       // a few words on the noise
  WaveStyle style = WaveStyle::step;
};

// A trace with these limits keeps all that the figure needs.
Trace::Limits trace_limits();

// The transmitter's waveforms and carrier; the receiver's signal, chips, constellation and eye.
Figure transmission_figure(const Link& link, const Transmission& transmission);

// The same for any one burst.
struct BurstEnds {
  const Trace::KeptBurst *sent = nullptr, *received = nullptr;
  bool shows_transmitter = true;
  std::string channel = {};
  WaveStyle style = WaveStyle::step;
};
Figure burst_figure(const Link& link, const BurstEnds& ends);

// The usual words for `channel`.
std::string channel_words(const ChannelOptions& channel, const Report& report);

}  // namespace linklab::figure
