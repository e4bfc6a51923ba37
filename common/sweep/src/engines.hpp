#pragma once

#include <functional>
#include <memory>
#include <string>

#include "linklab/sweep/runners.hpp"

namespace linklab {

using RunnerMaker = std::function<std::unique_ptr<BurstRunner>()>;

// Why noise at the correlators' outputs would not be the same as noise on the samples; empty where it would.
std::string why_not_symbols(const Link& link, const ChannelOptions& channel);

// Why importance sampling would not do this link well; empty where it would.
std::string why_not_rare(const Link& link, const ChannelOptions& channel);

// Its runners share what they learn of the link.
RunnerMaker rare_runners(const PointSimulation& point, const Energy& energy);

}  // namespace linklab
