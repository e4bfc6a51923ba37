#include "linklab/core/registry.hpp"
#include "parts/line_parameters.hpp"
#include "parts/three_levels.hpp"

namespace linklab {
namespace {

// A space is wrong if either rail rises, and a mark only if both rails are low.
std::optional<ErrorRates> mark_errors(const ChipErrors& errors, unsigned marked) {
  const auto [rises, falls, independent] = errors.single;
  if (!independent && !errors.across) return std::nullopt;
  const double of_space = errors.across ? 2 * rises : rises * (2 - rises);
  const double of_mark = errors.across ? falls - *errors.across : falls * (1 - rises);
  return marked == 1 ? ErrorRates{of_space, of_mark, true} : ErrorRates{of_mark, of_space, true};
}

// `marked` is the bit that gets a pulse.
std::unique_ptr<LineCode> make_ami(const Args& args, unsigned marked) {
  // The state is the sign of the next mark.
  const auto step = [marked](CodeRule::State sign, unsigned bit) -> CodeRule::Step {
    if (bit != marked) return {"0", sign};
    return {chip_text({sign}), -sign};
  };
  // Either sign may come first, so inverted polarity does no harm.
  const auto read = [last_sign = 0, meaning = to_soft(marked == 1)](Pulse pulse) mutable -> Reading {
    const bool repeated = pulse.sign * last_sign > 0;
    last_sign = latest_sign(pulse.sign, last_sign);
    return {pulse.strength * meaning, broken_if(repeated)};
  };
  return three_level_code({.start = first_sign(args),
                           .step = step,
                           .rules = {"marks alternate in sign"},
                           .error_rate = [marked](const ChipErrors& errors) { return mark_errors(errors, marked); }},
                          args.flag("rz"), read);
}

}  // namespace

void add_ami(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "ami",
      .aliases = {"bipolar"},
      .summary = "0 is 0 V, and 1s alternate. Two marks of one sign are a violation.",
      .parameters = {first_parameter(), rz_parameter()},
      .examples = {{"ami", "0110", "0+-0"}, {"ami:first=neg:rz=true", "0110", "00-0+000"}},
      .make = [](const Args& args) { return make_ami(args, 1); },
  });
  registry.add(LineCodeScheme{
      .name = "pseudoternary",
      .summary = "1 is 0 V, and 0s alternate: AMI of the inverted bits.",
      .parameters = {first_parameter(), rz_parameter()},
      .examples = {{"pseudoternary", "01001", "+0-+0"}},
      .make = [](const Args& args) { return make_ami(args, 0); },
  });
}

}  // namespace linklab
