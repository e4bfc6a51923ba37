#include "linklab/core/registry.hpp"
#include "point_modulation.hpp"
#include "tones.hpp"

namespace linklab {
namespace {

std::unique_ptr<Modulation> make_ask(const Args& args) {
  const Tone carrier{tone_cycles(args, "cycles"), Tone::sine};
  return std::make_unique<PointModulation<>>(Constellation{1, 1, {0, 1}},
                                             orthogonal_carriers({carrier}, args.surroundings().samples_per_symbol));
}

}  // namespace

void add_ask(Registry& registry) {
  registry.add(ModulationScheme{
      .name = "ask",
      .aliases = {"ook"},
      .summary = "A sine for a 1, and nothing for a 0.",
      .parameters = {cycles_parameter()},
      .examples = {{"ask", "01", "(0) (1)"}},
      .make = make_ask,
  });
}

}  // namespace linklab
