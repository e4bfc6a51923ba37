#include "line_encoder.hpp"

namespace linklab {

LineEncoder::LineEncoder(const Link& link, bool with_correctors) {
  for (unsigned index = 0; with_correctors && index < link.correctors().size(); ++index) {
    const auto& corrector = link.correctors()[index];
    correctors_.emplace_back(corrector->encoder(), Layer{Layer::coded, index, corrector.spec});
  }
  if (const auto& scrambler = link.scrambler())
    scrambler_ = {scrambler->encoder(), {Layer::scrambled, 0, scrambler.spec}};
  const auto& code = link.line_code();
  line_code_ = {code ? code->encoder() : nullptr, {Layer::chips, 0, code.spec}};
}

LineEncoder::Result LineEncoder::encode(std::span<const Bit> information, const Monitor& monitor) {
  const auto through = [&](BufferedStage<Bit>& step, std::span<const Bit> bits) {
    step.begin(monitor);
    return step.run(bits, true);
  };
  Result result{information};
  for (BufferedStage<Bit>& corrector : correctors_) result.coded = through(corrector, result.coded);
  result.line_bits = through(scrambler_, result.coded);
  result.chips = through(line_code_, result.line_bits);
  return result;
}

}  // namespace linklab
