#include "three_levels.hpp"

namespace linklab {
namespace {

std::string each_followed_by(std::string_view characters, char filler) {
  std::string widened;
  for (const char character : characters) widened += {character, filler};
  return widened;
}

template <std::size_t width>
void read_pulses(const Soft* rails, std::size_t count, std::int8_t* signs, Soft* strengths, std::uint8_t* malformed) {
  for (std::size_t i = 0; i < count; ++i, rails += width) {
    const Soft plus = rails[0], minus = rails[1], strongest = plus >= minus ? plus : minus;
    int stray = static_cast<int>(plus > 0) & static_cast<int>(minus > 0);
    if constexpr (width == 4) stray |= static_cast<int>(rails[2] > 0) | static_cast<int>(rails[3] > 0);
    signs[i] = static_cast<std::int8_t>(-static_cast<int>(strongest > 0) & (2 * static_cast<int>(plus >= minus) - 1));
    strengths[i] = strongest;
    malformed[i] = static_cast<std::uint8_t>(stray);
  }
}

}  // namespace

void Pulses::add(std::span<const Soft> rails, bool rz) {
  const std::size_t count = rails.size() / values_per_pulse(rz);
  (rz ? read_pulses<4> : read_pulses<2>)(rails.data(), count, grow(signs, count).data(), grow(strengths, count).data(),
                                         grow(malformed, count).data());
}

void Pulses::drop_first(std::size_t count) {
  const auto drop = [count](auto& held) {
    held.erase(held.begin(), held.begin() + static_cast<std::ptrdiff_t>(count));
  };
  drop(signs);
  drop(strengths);
  drop(malformed);
}

CodeRule with_pulse_width(CodeRule rule, bool rz) {
  rule.alphabet = Alphabet::ternary;
  rule.rules.emplace_back(rz ? "a pulse has one sign, and returns to 0 in the middle of its bit"
                             : "a pulse has one sign");
  if (!rz) return rule;
  rule.step = [step = rule.step](CodeRule::State state, unsigned word) -> CodeRule::Step {
    const auto full = step(state, word);
    return {each_followed_by(full.chips, '0'), full.next, each_followed_by(full.labels, ' ')};
  };
  if (rule.tail) rule.tail = [tail = rule.tail](CodeRule::State state) { return each_followed_by(tail(state), '0'); };
  return rule;
}

}  // namespace linklab
