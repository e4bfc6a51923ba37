#pragma once

#include "bit_reader.hpp"

// What the three-level codes share: two rails for each chip, and half-width pulses.
namespace linklab {

struct Pulse {
  int sign;       // -1, 0 or +1
  Soft strength;  // above 0 for a mark
};

// A run of pulses, with an array for each field, so that reading them vectorises.
struct Pulses {
  std::vector<std::int8_t> signs;
  std::vector<Soft> strengths;
  std::vector<std::uint8_t> malformed;  // both rails are high, or a half-width pulse does not return to 0

  void add(std::span<const Soft> rails, bool rz);  // the stronger rail wins
  void drop_first(std::size_t count);
};

// A half-width pulse is two chips.
constexpr std::size_t values_per_pulse(bool rz) { return rz ? 4 : 2; }

// `sign` where it is not 0, else `earlier`.
constexpr int latest_sign(int sign, int earlier) { return sign | (earlier & ((sign & 1) - 1)); }

// Follows each chip with a 0 if `rz`, and puts the rule that a malformed pulse breaks last among the rules.
CodeRule with_pulse_width(CodeRule rule, bool rz);

// `Reader` is called with each bit's Pulse.
template <class Reader>
std::unique_ptr<LineCode> three_level_code(const CodeRule& rule, bool rz, Reader reader) {
  const auto malformed_rule = static_cast<unsigned>(rule.rules.size() + 1);
  auto read_all = [=, pulses = Pulses()](std::span<const Soft> rails, std::span<Soft> bits, auto report) mutable {
    pulses.add(rails, rz);
    const std::int8_t* const signs = pulses.signs.data();
    const Soft* const strengths = pulses.strengths.data();
    const std::uint8_t* const malformed = pulses.malformed.data();
    for (std::size_t i = 0; i < bits.size(); ++i) {
      const auto [bit, broken_rule] = reader(Pulse{signs[i], strengths[i]});
      bits[i] = bit;
      if ((broken_rule | malformed[i]) != 0) [[unlikely]]
        report(i, malformed[i] != 0 ? malformed_rule : broken_rule);
    }
    pulses.drop_first(bits.size());
  };
  return std::make_unique<ReaderCode<decltype(read_all)>>(with_pulse_width(rule, rz), values_per_pulse(rz), read_all);
}

}  // namespace linklab
