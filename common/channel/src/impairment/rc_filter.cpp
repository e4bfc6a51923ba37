#include <cmath>
#include <numbers>

#include "linklab/core/impairment.hpp"

namespace linklab {
namespace {

// A first-order low-pass filter, and then a first-order high-pass one.
std::unique_ptr<Stage<float>> rc_filters(const Impairment::Values& values, const Impairment::Burst& burst) {
  // In one sample, an RC circuit with the corner f moves 1 - exp(-2 pi f) of the way towards its input.
  const auto pace = [&](const char* corner) {
    return -std::expm1(-2 * std::numbers::pi * values.real(corner) / static_cast<double>(burst.samples_per_symbol));
  };
  return each_value([low_pace = values.real("bandwidth") > 0 ? pace("bandwidth") : 1, high_pace = pace("ac-coupling"),
                     low = 0.0, baseline = 0.0](float sample) mutable {
    low += low_pace * (sample - low);
    const auto filtered = static_cast<float>(low - baseline);
    baseline += high_pace * (low - baseline);
    // Left to fade for ever, these would become denormal numbers, which are very slow.
    if (std::abs(low) + std::abs(baseline) < 1e-30) low = baseline = 0;
    return filtered;
  });
}

}  // namespace

void add_rc_filter(Registry& registry) {
  registry.add(Impairment{
      .name = "rc-filter",
      .options = {{.name = "bandwidth",
                   .placeholder = "RATES",
                   .title = "Bandwidth",
                   .unit = "symbol rates",
                   .max = 1e6,
                   .typical_range = "0.2:0.2:1",
                   .help = "The corner of a first-order low-pass filter, in symbol rates; 0 for none."},
                  {.name = "ac-coupling",
                   .placeholder = "RATES",
                   .title = "AC coupling",
                   .unit = "symbol rates",
                   .max = 10,
                   .typical_range = "0:0.01:0.05",
                   .help = "The corner of a first-order high-pass filter, in symbol rates, such as 0.01."}},
      .order = 10,
      .reshapes = true,
      .stage = rc_filters,
  });
}

}  // namespace linklab
