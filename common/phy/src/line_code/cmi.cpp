#include "linklab/core/registry.hpp"
#include "parts/bit_reader.hpp"
#include "parts/line_parameters.hpp"

namespace linklab {
namespace {

std::unique_ptr<LineCode> make_cmi(const Args& args) {
  // The state is the level of the last 1.
  const auto step = [](CodeRule::State last, unsigned bit) -> CodeRule::Step {
    if (bit == 0) return {"-+", last};
    return {chip_text({-last, -last}), -last};
  };
  const auto read = [last = 0](std::span<const Soft, 2> halves) mutable {
    const int first = to_bit(halves[0]), second = to_bit(halves[1]), mark = first + second - 1;
    const unsigned broken = broken_if(first > second, 1) + broken_if(mark * last > 0, 2);
    last = mark + last * (1 - mark * mark);
    // The distance to low-high, against that to the nearer of high-high and low-low.
    return Reading{std::max(halves[0], -halves[1]), broken};
  };
  return line_code<2>({.alphabet = two_levels(args),
                       .start = start_level(args),
                       .step = step,
                       .rules = {"no bit is high-low", "1s are in turn high-high and low-low"}},
                      read);
}

}  // namespace

void add_cmi(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "cmi",
      .summary = "Coded mark inversion: 0 is low-high, and 1s are in turn high-high and low-low.",
      .parameters = {levels_parameter(), start_parameter()},
      .examples = {{"cmi", "1101", "++---+++"}},
      .make = make_cmi,
  });
}

}  // namespace linklab
