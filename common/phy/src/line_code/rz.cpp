#include "linklab/core/registry.hpp"
#include "parts/bit_reader.hpp"
#include "parts/line_parameters.hpp"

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

// Each chip is two rails, and the stronger rail of the first half gives the bit.
std::unique_ptr<LineCode> make_polar_rz(const Args& args) {
  const int one = args.text("one") == "high" ? 1 : -1;
  const auto step = [one](CodeRule::State, unsigned bit) {
    return CodeRule::Step{chip_text({bit == 1 ? one : -one, 0})};
  };
  const auto read = [sign = static_cast<Soft>(one)](std::span<const Soft, 4> rails) {
    const unsigned no_pulse = broken_if(to_bit(rails[0]) == to_bit(rails[1]), 1);
    return Reading{sign * (rails[0] - rails[1]), std::max(no_pulse, broken_if(std::max(rails[2], rails[3]) > 0, 2))};
  };
  return line_code<4>(
      {.alphabet = Alphabet::ternary,
       .step = step,
       .rules = {"the first half of every bit is a pulse of one sign", "the second half of every bit is 0"},
       .error_rate = errors_of_pair},
      read);
}

}  // namespace

void add_rz(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "rz",
      .summary = "Return to zero: 1 is high-low, and 0 is low-low. On three levels it is rz-polar.",
      .parameters = {levels_parameter(Alphabet::unipolar)},
      .examples = {{"rz", "0110", "00+0+000"}},
      .make = make_rz,
  });
  registry.add(LineCodeScheme{
      .name = "rz-polar",
      .aliases = {"polar-rz"},
      .summary = "Return to zero on three levels: 1 is +1 and 0 is -1 for half a bit, and then the line is at 0.",
      .parameters = {one_parameter()},
      .examples = {{"rz-polar", "01001", "-0+0-0-0+0"}},
      .make = make_polar_rz,
  });
}

}  // namespace linklab
