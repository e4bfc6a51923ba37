#include <fmt/format.h>

#include <utility>

#include "linklab/core/registry.hpp"
#include "parts/bit_reader.hpp"
#include "parts/line_parameters.hpp"

namespace linklab {
namespace {

struct NrziSettings {
  Alphabet alphabet;
  int start;
  unsigned changing;   // the bit that changes the level
  unsigned stuff = 0;  // after this many bits without a change, one is put in; 0 for never
};

// The state is the level times one more than the bits since a change.
CodeRule nrzi_rule(const NrziSettings& settings) {
  const auto step = [settings](CodeRule::State state, unsigned bit) -> CodeRule::Step {
    const CodeRule::State level = state > 0 ? 1 : -1;
    if (bit == settings.changing) return {chip_text({-level}), -level};
    if (settings.stuff == 0) return {chip_text({level}), level};
    if (state * level == settings.stuff) return {chip_text({level, -level}), -level, " S"};
    return {chip_text({level}), state + level};
  };
  return {.alphabet = settings.alphabet,
          .start = settings.start,
          .step = step,
          .rules = {fmt::format("a change is stuffed after {} bits without one", settings.stuff)}};
}

struct ChangeReader {
  explicit ChangeReader(const NrziSettings& settings)
      : before(static_cast<Soft>(settings.start)), meaning(to_soft(settings.changing == 1)) {}

  Reading operator()(std::span<const Soft, 1> chip) {
    return {differ(std::exchange(before, chip[0]), chip[0]) * meaning};
  }

  Soft before, meaning;
};

class Unstuffer final : public BlockStage<Soft> {
 public:
  explicit Unstuffer(const NrziSettings& settings) : BlockStage(1), settings_(settings), reader_(settings) {}

 private:
  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    const auto bits = grow(out, values.size());
    ChangeReader reader = reader_;
    std::size_t count = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const auto unchanged = static_cast<unsigned>(to_bit(values[i]) == to_bit(reader.before));
      bits[count] = reader(values.subspan(i).first<1>()).bit;
      const Range chip = range_at(consumed() + i, 1);
      if (run_ < settings_.stuff) [[likely]] {
        marks.note({Mark::unit, chip, range_at(produced() + count++, 1)});
        run_ = (run_ + 1) * unchanged;
        continue;
      }
      marks.add({Mark::stuffing, chip, range_at(produced() + count, 0)});
      if (unchanged != 0) marks.add({Mark::violation, chip, range_at(produced() + count, 0), 1});
      run_ = 0;
    }
    reader_ = reader;
    out.resize(out.size() - (values.size() - count));
  }

  void end(std::span<const Soft> /*rest*/, std::vector<Soft>& /*out*/, Marks& marks) override {
    if (run_ == settings_.stuff) marks.add({Mark::violation, range_at(consumed() - 1, 1), range_at(produced(), 0), 1});
    reader_ = ChangeReader(settings_);
    run_ = 0;
  }

  NrziSettings settings_;
  ChangeReader reader_;
  unsigned run_ = 0;
};

class StuffedNrzi final : public LineCode {
 public:
  explicit StuffedNrzi(const NrziSettings& settings) : LineCode(nrzi_rule(settings)), settings_(settings) {}
  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override { return std::make_unique<Unstuffer>(settings_); }
  [[nodiscard]] bool can_slip() const override { return true; }

 private:
  NrziSettings settings_;
};

std::unique_ptr<LineCode> make_nrzi(const Args& args, std::uint64_t changing, std::uint64_t stuff = 0) {
  const NrziSettings settings{two_levels(args), start_level(args), static_cast<unsigned>(changing),
                              static_cast<unsigned>(stuff)};
  if (stuff > 0) return std::make_unique<StuffedNrzi>(settings);
  return line_code<1>(nrzi_rule(settings), ChangeReader(settings));
}

}  // namespace

void add_nrzi(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "nrz-m",
      .summary = "A 1 changes the level.",
      .parameters = {levels_parameter(), start_parameter()},
      .examples = {{"nrz-m", "11100010", "+-++++--"}},
      .make = [](const Args& args) { return make_nrzi(args, 1); },
  });
  registry.add(LineCodeScheme{
      .name = "nrz-s",
      .summary = "A 0 changes the level.",
      .parameters = {levels_parameter(), start_parameter()},
      .examples = {{"nrz-s", "11100010", "---+-++-"}},
      .make = [](const Args& args) { return make_nrzi(args, 0); },
  });
  registry.add(LineCodeScheme{
      .name = "nrzi",
      .aliases = {"nrz-i"},
      .summary = "A 1 changes the level, which starts high. USB and AX.25 change on a 0.",
      .parameters = {levels_parameter(), start_parameter("high"),
                     convention(choice_parameter("on", "1", {"1", "0"}, "The bit that changes the level.")),
                     whole_parameter("stuff", "0", 0, 64,
                                     "Stuff a change after this many bits without one; 0 for never.")},
      .examples = {{"nrzi", "10110", "--+--"},
                   {"nrzi:on=0", "10110", "+---+"},
                   {"nrzi:stuff=4", "101100000", "--+-----++"}},
      .make = [](const Args& args) { return make_nrzi(args, args.whole("on"), args.whole("stuff")); },
  });
}

}  // namespace linklab
