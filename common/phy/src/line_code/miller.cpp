#include "linklab/core/registry.hpp"
#include "parts/bit_reader.hpp"
#include "parts/line_parameters.hpp"

namespace linklab {
namespace {

std::unique_ptr<LineCode> make_miller(const Args& args) {
  // The state is the level, doubled if the last bit was a 0.
  const auto step = [](CodeRule::State state, unsigned bit) -> CodeRule::Step {
    const CodeRule::State level = state > 0 ? 1 : -1;
    if (bit == 1) return {chip_text({level, -level}), -level};
    const CodeRule::State held = state == 2 * level ? -level : level;
    return {chip_text({held, held}), 2 * held};
  };
  const auto read = [started = 0U, level = 0U, was_zero = 0U](std::span<const Soft, 2> halves) mutable {
    const unsigned first = to_bit(halves[0]), second = to_bit(halves[1]), zero = 1 ^ first ^ second;
    const unsigned should_change = zero & was_zero, wrong = started & (level ^ first ^ should_change);
    started = 1;
    level = second;
    was_zero = zero;
    return Reading{differ(halves[0], halves[1]), wrong * (1 + should_change)};
  };
  return line_code<2>(
      {.alphabet = two_levels(args),
       .start = start_level(args),
       .step = step,
       .rules = {"between bits, the level changes only from a 0 to a 0", "the level changes between two 0s"}},
      read);
}

}  // namespace

void add_miller(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "miller",
      .aliases = {"delay"},
      .summary = "A 1 changes the level in its middle. There is also a change between two 0s.",
      .parameters = {levels_parameter(), start_parameter()},
      .examples = {{"miller", "11010010", "-++----+++---+++"}},
      .make = make_miller,
  });
}

}  // namespace linklab
