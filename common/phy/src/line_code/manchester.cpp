#include "line_parameters.hpp"
#include "linklab/core/registry.hpp"
#include "word_decoder.hpp"

namespace linklab {
namespace {

struct HalvesReader {
  Reading operator()(std::span<const Soft, 2> halves) const {
    return {halves[0] - halves[1], to_bit(halves[0]) == to_bit(halves[1])};
  }
};

class Manchester final : public LineCode {
 public:
  explicit Manchester(Alphabet alphabet)
      : LineCode({.alphabet = alphabet,
                  .step = [](CodeRule::State, unsigned bit) { return CodeRule::Step{bit == 1 ? "+-" : "-+"}; }}) {}

  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override { return word_decoder<2>(HalvesReader{}); }
};

}  // namespace

void add_manchester(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "manchester",
      .summary = "0 is low-high and 1 is high-low. A bit with no change in its middle is a violation.",
      .parameters = {levels_parameter(Alphabet::unipolar)},
      .examples = {{"manchester", "0110", "0++0+00+"}},
      .make = [](const Args& args) { return std::make_unique<Manchester>(two_levels(args)); },
  });
}

}  // namespace linklab
