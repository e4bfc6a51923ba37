#include "linklab/core/registry.hpp"
#include "parts/bit_reader.hpp"
#include "parts/line_parameters.hpp"

namespace linklab {
namespace {

// The bits are the chips, in both directions.
template <class Value>
class Unchanged final : public Stage<Value> {
 public:
  void push(std::span<const Value> in, std::vector<Value>& out, Marks& marks) override {
    marks.note_units({Mark::unit, range_at(position_, 1), range_at(position_, 1)}, in.size());
    position_ += in.size();
    append(out, in);
  }
  void finish(std::vector<Value>& /*out*/, Marks& /*marks*/) override { position_ = 0; }

 private:
  std::uint64_t position_ = 0;
};

class Nrz final : public LineCode {
 public:
  explicit Nrz(Alphabet alphabet)
      : LineCode({.alphabet = alphabet,
                  .step = [](CodeRule::State, unsigned bit) { return CodeRule::Step{bit == 1 ? "+" : "-"}; },
                  .error_rate = [](const ChipErrors& errors) { return errors.single; }}) {}

  [[nodiscard]] std::unique_ptr<Encoder> encoder() const override { return std::make_unique<Unchanged<Bit>>(); }
  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override { return std::make_unique<Unchanged<Soft>>(); }
};

std::unique_ptr<LineCode> make_nrz(const Args& args) {
  if (args.text("one") == "high") return std::make_unique<Nrz>(two_levels(args));
  const auto step = [](CodeRule::State, unsigned bit) { return CodeRule::Step{bit == 1 ? "-" : "+"}; };
  const auto error_rate = [](const ChipErrors& errors) {
    return ErrorRates{errors.single.of_one, errors.single.of_zero, errors.single.independent};
  };
  return line_code<1>({.alphabet = two_levels(args), .step = step, .error_rate = error_rate},
                      [](std::span<const Soft, 1> chip) { return Reading{-chip[0]}; });
}

}  // namespace

void add_nrz(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "nrz-polar",
      .aliases = {"nrz-l", "nrz"},
      .summary = "0 is low and 1 is high.",
      .parameters = {levels_parameter(), one_parameter()},
      .examples = {{"nrz-polar", "0110", "-++-"}, {"nrz-polar:one=low", "0110", "+--+"}},
      .make = make_nrz,
  });
  registry.add(LineCodeScheme{
      .name = "nrz-unipolar",
      .summary = "0 is 0 V and 1 is 1 V.",
      .parameters = {levels_parameter(Alphabet::unipolar), one_parameter()},
      .examples = {{"nrz-unipolar", "0110", "0++0"}},
      .make = make_nrz,
  });
}

}  // namespace linklab
