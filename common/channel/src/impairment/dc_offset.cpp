#include "linklab/core/impairment.hpp"

namespace linklab {

void add_dc_offset(Registry& registry) {
  const auto stage = [](const Impairment::Values& values, const Impairment::Burst&) {
    return each_value(
        [offset = static_cast<float>(values.real("noise-mean"))](float sample) { return sample + offset; });
  };
  registry.add(Impairment{
      .name = "dc-offset",
      .options = {{.name = "noise-mean",
                   .placeholder = "VOLTS",
                   .title = "Noise mean",
                   .unit = "V",
                   .min = -1e9,
                   .max = 1e9,
                   .typical_range = "0:0.1:0.5",
                   .help = "Added to every sample."}},
      .order = 40,
      .stage = stage,
  });
}

}  // namespace linklab
