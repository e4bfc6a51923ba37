#include <fmt/format.h>

#include <array>
#include <cstring>

#include "linklab/core/registry.hpp"
#include "parts/line_parameters.hpp"
#include "parts/three_levels.hpp"

namespace linklab {
namespace {

// AMI, with each run of zeros replaced by a pattern. A B pulse alternates like any mark. A V repeats the last sign.
struct Substitution {
  std::array<std::string, 2> patterns;  // after an even, and an odd, number of marks since the last one
  int first = 1;
  unsigned parity = 0;
  bool rz = false;

  [[nodiscard]] std::size_t size() const { return patterns[0].size(); }

  // The pattern's levels after a mark of this sign.
  [[nodiscard]] std::vector<CodeRule::State> levels(unsigned odd, CodeRule::State last) const {
    std::vector<CodeRule::State> all;
    for (const char pulse : patterns.at(odd)) {
      if (pulse == 'B') last = -last;
      all.push_back(pulse == '0' ? 0 : last);
    }
    return all;
  }
};

enum SubstitutionRule : std::uint8_t { alternation = 1, long_run, wrong_pattern, late_pattern, malformed_pulse };

// The state is the last mark's sign, times 1 + 2 zeros + odd: the zeros held back, and the marks' parity.
CodeRule substitution_rule(const Substitution& code) {
  const bool counts_marks = code.patterns[0] != code.patterns[1];
  const auto held = [](CodeRule::State state) {
    return std::string(static_cast<std::size_t>((std::abs(state) - 1) / 2), '0');
  };
  const auto step = [=](CodeRule::State state, unsigned bit) -> CodeRule::Step {
    const CodeRule::State last = state > 0 ? 1 : -1;
    const auto odd = static_cast<unsigned>((std::abs(state) - 1) % 2);
    if (bit == 1) return {held(state) + chip_text({-last}), -last * (counts_marks ? 2 - odd : 1)};
    if (held(state).size() + 1 < code.size()) return {"", state + 2 * last};
    const auto levels = code.levels(odd, last);
    std::string labels = code.patterns.at(odd);
    std::ranges::replace(labels, '0', ' ');
    return {chip_text(levels), levels.back(), labels};
  };
  const CodeRule rule{.start = -code.first * CodeRule::State{1 + code.parity},
                      .step = step,
                      .tail = held,
                      .rules = {fmt::format("marks alternate in sign, except for a V within {}{}", code.patterns[1],
                                            counts_marks ? " or " + code.patterns[0] : ""),
                                fmt::format("{} zeros in a row are always replaced", code.size()),
                                fmt::format("Vs alternate: {} follows an odd number of marks, and {} an even number",
                                            code.patterns[1], code.patterns[0]),
                                fmt::format("the first {} zeros of a run are the ones replaced", code.size())}};
  return with_pulse_width(rule, code.rz);
}

class SubstitutionDecoder final : public BlockStage<Soft> {
 public:
  explicit SubstitutionDecoder(const Substitution& code)
      : BlockStage(values_per_pulse(code.rz)), code_(code), width_(values_per_pulse(code.rz)) {
    mask_ = window_of(std::vector<CodeRule::State>(code.size(), -1));
    for (const int last : {-1, 1}) {
      for (const unsigned odd : {0U, 1U}) patterns_.at(last > 0 ? 1 : 0).at(odd) = window_of(code.levels(odd, last));
    }
    restart();
  }

 private:
  struct Line {
    int last;  // the sign of the last mark
    unsigned odd, zeros = 0;
    bool started = false;  // until the first mark, the polarity may be inverted
  };

  static std::uint64_t window_at(const std::int8_t* signs) {
    std::uint64_t window = 0;
    std::memcpy(&window, signs, sizeof window);
    return window;
  }

  static std::uint64_t window_of(const std::vector<CodeRule::State>& levels) {
    std::array<std::int8_t, 8> signs{};
    for (std::size_t i = 0; i < std::min(levels.size(), signs.size()); ++i)
      signs[i] = static_cast<std::int8_t>(levels[i]);
    return window_at(signs.data());
  }

  void restart() {
    line_ = {-code_.first, code_.parity};
    position_ = 0;
  }

  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    pulses_.add(values, code_.rz);
    // A chip is settled once a whole pattern could be seen from it.
    settle(pulses_.signs.size() - std::min(pulses_.signs.size(), code_.size() - 1), out, marks);
  }

  void end(std::span<const Soft> rest, std::vector<Soft>& out, Marks& marks) override {
    settle(pulses_.signs.size(), out, marks);
    if (!rest.empty()) marks.add({Mark::violation, range_at(consumed(), rest.size()), range_at(position_, 0)});
    restart();
  }

  void settle(std::size_t count, std::vector<Soft>& out, Marks& marks) {
    // Every pattern ends with a pulse, so none matches these zeros.
    grow(pulses_.signs, 8);
    std::size_t at = 0;
    while (at < count) {
      if (line_.started) at = pass_plain_chips(at, count);
      if (at < count) at += settle_one(at, marks);
    }
    marks.note_units({Mark::unit, range_at(position_ * width_, width_), range_at(position_, 1)}, at);
    append(out, std::span(pulses_.strengths).first(at));
    position_ += at;
    pulses_.signs.resize(pulses_.signs.size() - 8);
    pulses_.drop_first(at);
  }

  // The quick path: it stops at the first chip that is anything but plain AMI.
  std::size_t pass_plain_chips(std::size_t at, std::size_t count) {
    const std::int8_t* const signs = pulses_.signs.data();
    const std::uint8_t* const malformed = pulses_.malformed.data();
    const std::uint64_t mask = mask_;
    const auto longest_run = static_cast<unsigned>(code_.size());
    auto [last, odd, zeros, started] = line_;
    for (; at < count; ++at) {
      const int sign = signs[at];  // NOLINT(bugprone-signed-char-misuse): a level, not a character
      const unsigned mark = static_cast<unsigned>(sign) & 1, run = (zeros + 1) & (mark - 1);
      const std::uint64_t window = window_at(signs + at) & mask;
      const auto& patterns = patterns_[last > 0 ? 1 : 0];
      if (window == patterns[0] || window == patterns[1] || sign == last || run == longest_run || malformed[at] != 0)
        break;
      last = latest_sign(sign, last);
      odd ^= mark;
      zeros = run;
    }
    line_ = {last, odd, zeros, started};
    return at;
  }

  // A pattern with a B shows its own V, whatever went before. But 0VB0VB reads just like 011 and another pattern.
  static bool shows_its_sign(const std::string& pattern) {
    return pattern.find('B') != std::string::npos && !pattern.starts_with("0V");
  }

  // Takes one chip or one pattern, and returns its length.
  std::size_t settle_one(std::size_t at, Marks& marks) {
    const std::uint64_t window = window_at(&pulses_.signs[at]) & mask_;
    const auto matches = [&](int last, unsigned odd) { return window == patterns_.at(last > 0 ? 1 : 0).at(odd); };
    if (!line_.started && shows_its_sign(code_.patterns.at(line_.odd)) && matches(-line_.last, line_.odd))
      line_.last = -line_.last;
    if (matches(line_.last, line_.odd)) return take_pattern(at, line_.odd, marks);
    if (line_.started && matches(line_.last, line_.odd ^ 1)) return take_pattern(at, line_.odd ^ 1, marks);

    const int sign = pulses_.signs[at];  // NOLINT(bugprone-signed-char-misuse): a level, not a character
    if (pulses_.malformed[at] != 0) {
      report(at, malformed_pulse, marks);
    } else if (line_.started && sign == line_.last) {
      report(at, alternation, marks);
    }
    if (sign != 0) {
      line_ = {sign, line_.odd ^ 1, 0, true};
    } else if (++line_.zeros == code_.size()) {
      report(at, long_run, marks);
      line_.zeros = 0;
    }
    return 1;
  }

  std::size_t take_pattern(std::size_t at, unsigned odd, Marks& marks) {
    const std::string& pattern = code_.patterns.at(odd);
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      pulses_.strengths[at + i] = -std::abs(pulses_.strengths[at + i]);
      const auto label = static_cast<unsigned char>(pattern[i]);
      if (label != '0')
        marks.note(
            {Mark::substitution, range_at((position_ + at + i) * width_, 2), range_at(position_ + at + i, 1), label});
      if (pulses_.malformed[at + i] != 0) report(at + i, malformed_pulse, marks);
    }
    const std::size_t last = at + pattern.size() - 1;
    if (pulses_.malformed[last] == 0 && (odd != line_.odd || line_.zeros > 0))
      report(last, odd != line_.odd ? wrong_pattern : late_pattern, marks);
    line_ = {pulses_.signs[last], 0, 0, true};
    return pattern.size();
  }

  void report(std::size_t at, SubstitutionRule rule, Marks& marks) const {
    marks.add({Mark::violation, range_at((position_ + at) * width_, width_), range_at(position_ + at, 1), rule});
  }

  const Substitution& code_;
  std::size_t width_;
  std::uint64_t mask_ = 0;
  std::array<std::array<std::uint64_t, 2>, 2> patterns_{};  // by the last mark's sign, then by parity
  Line line_{};
  std::uint64_t position_ = 0;  // of the first chip that is held
  Pulses pulses_;
};

class SubstitutionCode final : public LineCode {
 public:
  explicit SubstitutionCode(Substitution code) : LineCode(substitution_rule(code)), code_(std::move(code)) {}
  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override {
    return std::make_unique<SubstitutionDecoder>(code_);
  }

 private:
  Substitution code_;
};

LineCodeScheme substitution_scheme(const char* name, const std::string& even, const std::string& odd,
                                   std::vector<Example> examples) {
  const bool counts_marks = even != odd;
  LineCodeScheme scheme{
      .name = name,
      .summary = fmt::format("AMI, with {} zeros sent as {}{}.", odd.size(), odd,
                             counts_marks ? " after an odd number of marks since the last V, and else as " + even : ""),
      .parameters = {first_parameter(), rz_parameter()},
      .examples = std::move(examples),
      .make = [=](const Args& args) {
        const unsigned parity = counts_marks && args.text("parity") == "odd" ? 1 : 0;
        return std::make_unique<SubstitutionCode>(Substitution{{even, odd}, first_sign(args), parity, args.flag("rz")});
      }};
  if (counts_marks) {
    scheme.parameters.push_back(
        convention(choice_parameter("parity", "even", {"even", "odd"}, "The count of marks at the start.")));
  }
  return scheme;
}

}  // namespace

void add_zero_substitution(Registry& registry) {
  registry.add(substitution_scheme("hdb3", "B00V", "000V",
                                   {{"hdb3", "1100001000000000", "+-+00+-000-+00+0"},
                                    {"hdb3:parity=odd", "0000", "000-"},
                                    {"hdb3:rz=true", "10000", "+0000000+0"}}));
  registry.add(substitution_scheme("b3zs", "B0V", "00V", {{"b3zs", "1000000", "+00+-0-"}}));
  registry.add(substitution_scheme("b8zs", "000VB0VB", "000VB0VB", {{"b8zs", "1000000001", "+000+-0-+-"}}));
  registry.add(substitution_scheme("b6zs", "0VB0VB", "0VB0VB", {{"b6zs", "10000001", "+0+-0-+-"}}));
}

}  // namespace linklab
