#pragma once

#include "linklab/link/energy.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/sweep/point.hpp"

namespace linklab {

// Sends these bursts of a point, with their random payloads.
void send_bursts(const PointSimulation& point, Range bursts, Transmitter& transmitter, BurstSink& sink, Sending how);

// The waveform and symbol engines.
std::unique_ptr<BurstRunner> make_counting_runner(const PointSimulation& point, const Energy& energy);

}  // namespace linklab
