#include "linklab/core/registry.hpp"
#include "parts/line_parameters.hpp"
#include "parts/three_levels.hpp"

namespace linklab {
namespace {

struct StepReader {
  enum Rule : std::uint8_t { no_jump = 1, round_the_cycle, well_formed };

  bool rz;
  int last_sign = 0;
  Pulses pulses = {{0}, {0}, {0}};  // the first is the chip before
  std::vector<std::int8_t> leading_edges = {};

  template <class Report>
  void operator()(std::span<const Soft> rails, std::span<Soft> bits, Report report) {
    pulses.add(rails, rz);
    leading_edges.resize(bits.size());
    const std::int8_t* const levels = pulses.signs.data();
    const std::uint8_t* const malformed = pulses.malformed.data() + 1;
    // The sign of each pulse as it begins, or 0. These loops vectorise, and a clean signal needs little more.
    std::int8_t* const edges = leading_edges.data();
    const std::size_t count = bits.size();
    for (std::size_t i = 0; i < count; ++i)
      bits[i] = static_cast<Soft>(2 * static_cast<int>(levels[i] != levels[i + 1]) - 1);
    unsigned char any_flaw = 0;
    for (std::size_t i = 0; i < count; ++i) {
      edges[i] = static_cast<std::int8_t>(levels[i + 1] & -static_cast<int>(levels[i] != levels[i + 1]));
      any_flaw |= malformed[i] | static_cast<unsigned char>((levels[i] ^ levels[i + 1]) == (1 ^ -1));
    }
    if (any_flaw != 0 || !alternate(edges, count)) find_violations(report);
    pulses.drop_first(count);
  }

  // Signs that alternate keep their running sum on two neighbouring values.
  bool alternate(const std::int8_t* signs, std::size_t count) {
    int sum = last_sign > 0 ? 1 : 0, seen = 0;
    for (std::size_t i = 0; i < count; ++i) seen |= sum += signs[i];
    if (last_sign == 0 || (seen & ~1) != 0) return false;
    last_sign = 2 * sum - 1;
    return true;
  }

  template <class Report>
  void find_violations(Report report) {
    for (std::size_t i = 0; i < leading_edges.size(); ++i) {
      if (pulses.malformed[i + 1] != 0) {
        report(i, well_formed);
      } else if (pulses.signs[i] * pulses.signs[i + 1] < 0) {
        report(i, no_jump);
      } else if (leading_edges[i] * last_sign > 0) {
        report(i, round_the_cycle);
      }
      last_sign = latest_sign(leading_edges[i], last_sign);
    }
  }
};

std::unique_ptr<LineCode> make_mlt3(const Args& args) {
  // The state counts steps round the cycle 0, +1, 0, -1.
  const auto step = [](CodeRule::State place, unsigned bit) -> CodeRule::Step {
    const CodeRule::State next = (place + bit) % 4;
    return {chip_text({next % 2 == 0 ? 0 : 2 - next}), next};
  };
  const CodeRule rule{
      .start = first_sign(args) > 0 ? 0 : 2,
      .step = step,
      .rules = {"the level passes through 0 between +1 and -1", "from 0, the level goes on to the other sign"}};
  const bool rz = args.flag("rz");
  return std::make_unique<ReaderCode<StepReader>>(with_pulse_width(rule, rz), values_per_pulse(rz), StepReader{rz},
                                                  /*hardens=*/true);
}

}  // namespace

void add_mlt3(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "mlt3",
      .aliases = {"mlt-3"},
      .summary = "A 1 takes the next step round 0, +1, 0, -1. A 0 stays.",
      .parameters = {first_parameter(), rz_parameter()},
      .examples = {{"mlt3", "01011011", "0++0--0+"}},
      .make = make_mlt3,
  });
}

}  // namespace linklab
