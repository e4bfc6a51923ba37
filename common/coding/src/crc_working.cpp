// A CRC by long division, as it is done on paper.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "linklab/coding/crc.hpp"
#include "long_division.hpp"

namespace linklab {
namespace {

Bits show_generator(const CrcModel& model, Working& working) {
  Bits generator{1};
  append_word(generator, model.poly, model.width);
  working.say(fmt::format("The generator is {}, or {}. To subtract is to xor.", to_bit_string(generator),
                          polynomial_text(generator)));
  return generator;
}

bool is_plain_division(const CrcModel& model) {
  return model.init == 0 && model.xorout == 0 && !model.refin && !model.refout;
}

}  // namespace

std::string polynomial_text(std::span<const Bit> coefficients) {
  std::vector<std::string> terms;
  for (std::size_t power = coefficients.size(); const Bit coefficient : coefficients) {
    --power;
    if (coefficient != 0) terms.push_back(power > 1 ? fmt::format("x^{}", power) : power == 1 ? "x" : "1");
  }
  return fmt::to_string(fmt::join(terms, " + "));
}

Bits Crc::show_check(std::span<const Bit> data, Working& working) const {
  const Bits generator = show_generator(model_, working);
  const unsigned width = model_.width;
  Bits dividend(data.begin(), data.end());
  if (model_.refin) {
    for (std::size_t at = 0; at < dividend.size(); at += 8)
      std::ranges::reverse(at_most(std::span(dividend).subspan(at), 8));
    working.say(fmt::format("This CRC is reflected, so reverse each byte first: {}.", in_groups(dividend, 8)));
  }
  grow(dividend, width);
  working.say(fmt::format("Append {} zero{}, as many as the generator's degree.", width, width == 1 ? "" : "s"));
  if (model_.init != 0) {
    for (unsigned i = 0; i < width; ++i) dividend[i] ^= model_.init >> (width - 1 - i) & 1;
    working.say(fmt::format("Xor the first {} bits with the starting value, {:0{}b}.", width, model_.init, width));
  }
  std::uint64_t value = to_word(show_division(std::move(dividend), generator, working));
  if (model_.refout) working.say(fmt::format("Reverse the remainder: {:0{}b}.", value = reflect(value, width), width));
  if (model_.xorout != 0)
    working.say(fmt::format("Xor it with {:0{}b}: {:0{}b}.", model_.xorout, width, value ^= model_.xorout, width));
  if (size_ > width) working.say(fmt::format("Zeros in front fill it up to {} bits.", size_));
  if (model_.refout && size_ > 8) working.say("Its lowest byte is sent first.");
  Bits check;
  append_value(value, check);
  return check;
}

bool Crc::show_verdict(std::span<const Bit> data, std::span<const Bit> check, Working& working) const {
  if (!is_plain_division(model_) || size_ != model_.width) return Detector::show_verdict(data, check, working);
  const Bits generator = show_generator(model_, working);
  working.say("Divide the whole word by it. A word without errors leaves a remainder of 0.");
  return to_word(show_division(guarded_word(*this, data, check), generator, working)) == 0;
}

std::string Crc::caveat(std::size_t /*data_bits*/) const {
  std::vector<std::string_view> habits;
  if (model_.refin || model_.refout) habits.emplace_back("is reflected, lowest bit first");
  if (model_.init != 0 || model_.xorout != 0) habits.emplace_back("xors constants into its start or its result");
  if (habits.empty()) return "";
  Bits generator{1};
  append_word(generator, model_.poly, model_.width);
  return fmt::format("this CRC {}, so it differs from plain long division. For that, give --edc crc:generator={}",
                     fmt::join(habits, ", and "), to_bit_string(generator));
}

}  // namespace linklab
