#include "bit_reader.hpp"
#include "line_parameters.hpp"
#include "linklab/core/registry.hpp"

namespace linklab {
namespace {

std::unique_ptr<LineCode> make_rz(const Args& args) {
  const auto step = [](CodeRule::State, unsigned bit) { return CodeRule::Step{bit == 1 ? "+-" : "--"}; };
  const auto read = [](std::span<const Soft, 2> halves) { return Reading{halves[0], to_bit(halves[1])}; };
  const auto error_rate = [](const ChipErrors& errors) {
    return errors.single.independent ? std::optional(errors.single) : std::nullopt;
  };
  return line_code<2>({.alphabet = two_levels(args),
                       .step = step,
                       .rules = {"the second half of every bit is low"},
                       .error_rate = error_rate},
                      read);
}

}  // namespace

void add_rz(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "rz",
      .summary = "Return to zero: 1 is high-low, and 0 is low-low.",
      .parameters = {levels_parameter(Alphabet::unipolar)},
      .examples = {{"rz", "0110", "00+0+000"}},
      .make = make_rz,
  });
}

}  // namespace linklab
