#include <fmt/format.h>
#include <fmt/ranges.h>

#include "linklab/core/modulation.hpp"
#include "linklab/core/registry.hpp"
#include "mapping/small_grids.hpp"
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

Constellation axis_points(unsigned bits) {
  const auto levels = gray_levels(bits);
  return {bits, 1, {levels.begin(), levels.end()}};
}

// I and Q are decided apart, which a large grid needs for its speed. Smaller ones keep the rounding of their seeds.
class GridByAxes final : public PointModulation<> {
 public:
  GridByAxes(const Constellation& grid, Carriers carriers)
      : PointModulation(grid, std::move(carriers)), axis_(axis_points(grid.bits_per_symbol / 2)) {}

  [[nodiscard]] std::unique_ptr<Mapper> mapper() const override { return std::make_unique<PointMapper>(axis_); }
  [[nodiscard]] std::optional<ChipErrors> chip_errors(double sigma) const override {
    return nearest_point_errors(axis_, sigma);
  }

 private:
  Constellation axis_;
};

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
          .make = [grid](const Args& args) -> std::unique_ptr<Modulation> {
            if (grid.size() > 64) return std::make_unique<GridByAxes>(grid, iq_carriers(args));
            if (grid.size() <= 16) return std::make_unique<PointModulation<SmallGridMapper>>(grid, iq_carriers(args));
            return std::make_unique<PointModulation<>>(grid, iq_carriers(args));
          }};
}

std::unique_ptr<Modulation> make_oqpsk(const Args& args) {
  return std::make_unique<PointModulation<SmallGridMapper>>(
      Constellation{2, 2, {-1, -1, -1, 1, 1, -1, 1, 1}},
      carriers_for(args, {.tones = {tone_cycles(args, "cycles")}, .in_plane = true, .stagger = Carriers::offset}));
}

}  // namespace

void add_square_qam(Registry& registry) {
  registry.add(square_scheme("qpsk", "4qam", 1, {"qpsk", "00 01 10 11", "(-1,-1) (-1,1) (1,-1) (1,1)"}));
  registry.add(square_scheme("16qam", "16-qam", 2, {"16qam", "0001 1011", "(-3,-1) (3,1)"}));
  registry.add(square_scheme("64qam", "64-qam", 3, {"64qam", "000011 100110", "(-7,-3) (7,1)"}));
  registry.add(square_scheme("256qam", "256-qam", 4, {"256qam", "00000011 10001100", "(-15,-11) (15,1)"}));
  registry.add(
      ModulationScheme{.name = "oqpsk",
                       .summary = "QPSK whose Q comes half a symbol after its I, so the signal never passes through 0.",
                       .parameters = {cycles_parameter()},
                       .examples = {{"oqpsk", "00 01 10 11", "(-1,-1) (-1,1) (1,-1) (1,1)"}},
                       .make = make_oqpsk});
  registry.add(ModulationScheme{.name = "pam4",
                                .aliases = {"4pam", "pam-4", "4-pam"},
                                .summary = "No carrier: two bits choose one of four levels, in Gray order.",
                                .examples = {{"pam4", "00 01 11 10", "(-3) (-1) (1) (3)"}},
                                .make = [](const Args& args) {
                                  return std::make_unique<PointModulation<>>(axis_points(2), carriers_for(args, {}));
                                }});
}

}  // namespace linklab
