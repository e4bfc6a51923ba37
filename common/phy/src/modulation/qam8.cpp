#include "linklab/core/modulation.hpp"
#include "linklab/core/registry.hpp"
#include "mapping/point_modulation.hpp"
#include "waveform/tones.hpp"

namespace linklab {
namespace {

// I and Q for the labels 000 to 111.
std::vector<float> eight_points(const std::string& map) {
  if (map == "gray") return {1, 0, 1, 1, -1, 1, 0, 1, 1, -1, 0, -1, -1, 0, -1, -1};
  if (map == "rect") return {-3, -1, -3, 1, -1, -1, -1, 1, 3, -1, 3, 1, 1, -1, 1, 1};
  return {-1, -1, -1, 0, -1, 1, 0, -1, 0, 1, 1, -1, 1, 0, 1, 1};
}

std::unique_ptr<Modulation> make_8qam(const Args& args) {
  return std::make_unique<PointModulation<>>(Constellation{3, 2, eight_points(args.text("map"))}, iq_carriers(args));
}

}  // namespace

void add_qam8(Registry& registry) {
  const std::string every_label = "000 001 010 011 100 101 110 111";
  registry.add(ModulationScheme{
      .name = "8qam",
      .aliases = {"8-qam"},
      .summary = "Three bits choose I and Q, on a square ring. The signal is I cos(t) + Q sin(t).",
      .parameters = {choice_parameter("map", "natural", {"natural", "gray", "rect"},
                                      "The ring in counting order, the ring with Gray labels, or a Gray 4 x 2 grid."),
                     cycles_parameter()},
      .examples = {{"8qam", every_label, "(-1,-1) (-1,0) (-1,1) (0,-1) (0,1) (1,-1) (1,0) (1,1)"},
                   {"8qam:map=gray", every_label, "(1,0) (1,1) (-1,1) (0,1) (1,-1) (0,-1) (-1,0) (-1,-1)"},
                   {"8qam:map=rect", every_label, "(-3,-1) (-3,1) (-1,-1) (-1,1) (3,-1) (3,1) (1,-1) (1,1)"}},
      .make = make_8qam,
  });
}

}  // namespace linklab
