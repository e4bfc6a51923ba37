#include <utility>

#include "linklab/core/registry.hpp"
#include "parts/bit_reader.hpp"
#include "parts/line_parameters.hpp"

namespace linklab {
namespace {

constexpr const char* middle_change = "the level changes in the middle of every bit";

// `one` is the level with which a 1 begins.
std::unique_ptr<LineCode> make_manchester(const Args& args, int one) {
  const auto step = [one](CodeRule::State, unsigned bit) {
    const int first = bit == 1 ? one : -one;
    return CodeRule::Step{chip_text({first, -first})};
  };
  const auto read = [sign = static_cast<Soft>(one)](std::span<const Soft, 2> halves) {
    return Reading{sign * (halves[0] - halves[1]), broken_if(to_bit(halves[0]) == to_bit(halves[1]))};
  };
  return line_code<2>(
      {.alphabet = two_levels(args), .step = step, .rules = {middle_change}, .error_rate = errors_of_pair}, read);
}

std::unique_ptr<LineCode> make_differential_manchester(const Args& args) {
  const auto step = [](CodeRule::State level, unsigned bit) {
    const CodeRule::State first = bit == 1 ? level : -level;
    return CodeRule::Step{chip_text({first, -first}), -first};
  };
  // A 1 turns the other way than the bit before it. Whole bits are compared, which is 3 dB better than single chips.
  const auto read = [last_fall = static_cast<Soft>(-2 * start_level(args))](std::span<const Soft, 2> halves) mutable {
    const Soft fall = halves[0] - halves[1];
    return Reading{differ(std::exchange(last_fall, fall), fall), broken_if(to_bit(halves[0]) == to_bit(halves[1]))};
  };
  return line_code<2>(
      {.alphabet = two_levels(args), .start = start_level(args), .step = step, .rules = {middle_change}}, read);
}

}  // namespace

void add_manchester(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "manchester",
      .summary = "0 is low-high and 1 is high-low. A bit with no change in its middle is a violation.",
      .parameters = {levels_parameter(Alphabet::unipolar)},
      .examples = {{"manchester", "0110", "0++0+00+"}},
      .make = [](const Args& args) { return make_manchester(args, 1); },
  });
  registry.add(LineCodeScheme{
      .name = "biphase-l",
      .aliases = {"bif-l"},
      .summary = "Manchester at polar levels: 0 is low-high and 1 is high-low.",
      .parameters = {levels_parameter()},
      .examples = {{"biphase-l", "0110", "-++-+--+"}},
      .make = [](const Args& args) { return make_manchester(args, 1); },
  });
  registry.add(LineCodeScheme{
      .name = "manchester-ieee",
      .summary = "Manchester as IEEE 802.3 has it: 0 is high-low and 1 is low-high.",
      .parameters = {levels_parameter()},
      .examples = {{"manchester-ieee", "0100", "+--++-+-"}},
      .make = [](const Args& args) { return make_manchester(args, -1); },
  });
  registry.add(LineCodeScheme{
      .name = "diff-manchester",
      .aliases = {"differential-manchester"},
      .summary = "The level changes in the middle of every bit. A 0 has another change at its start.",
      .parameters = {levels_parameter(), start_parameter()},
      .examples = {{"diff-manchester", "0100", "+--+-+-+"}, {"diff-manchester:start=high", "0100", "-++-+-+-"}},
      .make = make_differential_manchester,
  });
}

}  // namespace linklab
