#include <utility>

#include "linklab/core/registry.hpp"
#include "parts/bit_reader.hpp"
#include "parts/line_parameters.hpp"

namespace linklab {
namespace {

// `busy` is the bit that has a second change.
std::unique_ptr<LineCode> make_biphase(const Args& args, unsigned busy) {
  const auto step = [busy](CodeRule::State level, unsigned bit) {
    const CodeRule::State second = bit == busy ? level : -level;
    return CodeRule::Step{chip_text({-level, second}), second};
  };
  // The first bit may begin at either level, so inverted polarity does no harm.
  const auto read = [before = -1, meaning = to_soft(busy == 1)](std::span<const Soft, 2> halves) mutable {
    const bool unchanged = std::exchange(before, to_bit(halves[1])) == to_bit(halves[0]);
    return Reading{differ(halves[0], halves[1]) * meaning, broken_if(unchanged)};
  };
  return line_code<2>({.alphabet = two_levels(args),
                       .start = start_level(args),
                       .step = step,
                       .rules = {"a change of level begins every bit"}},
                      read);
}

}  // namespace

void add_biphase(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "biphase-m",
      .aliases = {"bif-m"},
      .summary = "A change of level begins every bit. A 1 has another in its middle.",
      .parameters = {levels_parameter(), start_parameter()},
      .examples = {{"biphase-m", "1001", "+-++--+-"}},
      .make = [](const Args& args) { return make_biphase(args, 1); },
  });
  registry.add(LineCodeScheme{
      .name = "biphase-s",
      .aliases = {"bif-s"},
      .summary = "A change of level begins every bit. A 0 has another in its middle.",
      .parameters = {levels_parameter(), start_parameter()},
      .examples = {{"biphase-s", "1001", "++-+-+--"}},
      .make = [](const Args& args) { return make_biphase(args, 0); },
  });
}

}  // namespace linklab
