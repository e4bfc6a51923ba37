#include <fmt/format.h>
#include <fmt/ranges.h>

#include "linklab/core/modulation.hpp"
#include "linklab/core/registry.hpp"
#include "mapping/point_modulation.hpp"
#include "waveform/tones.hpp"

namespace linklab {
namespace {

// The level of each label along one axis: the odd numbers, in Gray order.
std::vector<int> gray_levels(unsigned bits) {
  std::vector<int> levels(1U << bits);
  for (unsigned place = 0; place < levels.size(); ++place)
    levels[place ^ place >> 1] = static_cast<int>(2 * place + 1) - static_cast<int>(levels.size());
  return levels;
}

ModulationScheme square_scheme(std::string name, std::string alias, unsigned axis_bits, Example example) {
  const auto levels = gray_levels(axis_bits);
  std::vector<std::string> listed;
  for (unsigned label = 0; label < levels.size(); ++label)
    listed.push_back(fmt::format("{:0{}b} is {}", label, axis_bits, levels[label]));
  Constellation grid{2 * axis_bits, 2, {}};
  for (const int i : levels) {
    for (const int q : levels) append(grid.coordinates, std::array{static_cast<float>(i), static_cast<float>(q)});
  }
  return {.name = std::move(name),
          .aliases = {std::move(alias)},
          .summary = fmt::format("The first half of {} bits chooses I, and the second half Q: {}.", 2 * axis_bits,
                                 fmt::join(listed, ", ")),
          .parameters = {cycles_parameter()},
          .examples = {std::move(example)},
          .make = [grid](const Args& args) { return std::make_unique<PointModulation<>>(grid, iq_carriers(args)); }};
}

}  // namespace

void add_square_qam(Registry& registry) {
  registry.add(square_scheme("qpsk", "4qam", 1, {"qpsk", "00 01 10 11", "(-1,-1) (-1,1) (1,-1) (1,1)"}));
  registry.add(square_scheme("16qam", "16-qam", 2, {"16qam", "0001 1011", "(-3,-1) (3,1)"}));
  registry.add(square_scheme("64qam", "64-qam", 3, {"64qam", "000011 100110", "(-7,-3) (7,1)"}));
}

}  // namespace linklab
