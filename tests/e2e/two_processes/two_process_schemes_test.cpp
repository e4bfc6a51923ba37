#include <gtest/gtest.h>

#include <array>
#include <cstdlib>
#include <numeric>
#include <random>
#include <set>

#include "e2e/two_process_rig.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/link/link.hpp"

namespace linklab::testing {
namespace {

constexpr std::array combined_kinds{SchemeKind::framing, SchemeKind::detector, SchemeKind::corrector,
                                    SchemeKind::line_code, SchemeKind::modulation};
// LINKLAB_EVERY_COMBINATION=1 lifts this limit. Under a sanitizer, each process takes ten times as long to start.
#ifdef __SANITIZE_ADDRESS__
constexpr std::size_t most_combinations = 30;
#else
constexpr std::size_t most_combinations = 400;
#endif
using Combination = std::array<std::string, combined_kinds.size()>;
using Axes = std::array<Words, combined_kinds.size()>;

bool makes_a_link(const Settings& settings) {
  try {
    const Link link(parse_link_options(settings));
    return true;
  } catch (const UsageError&) {
    return false;
  }
}

// The examples' files are written to the folder.
Axes registered_specs(const Scratch& folder) {
  for (const auto& [path, contents] : builtin_registry().example_files()) folder.write(path, contents);
  Axes axes;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    axes[axis] = {"none"};
    for (const SchemeInfo* scheme : builtin_registry().schemes()) {
      if (scheme->kind != combined_kinds[axis] || scheme->name == "none") continue;
      const bool has_defaults = makes_a_link({{std::string(kind_option(scheme->kind)), scheme->name}});
      std::string spec = has_defaults ? scheme->name : scheme->examples.at(0).spec;
      for (const auto& file : scheme->example_files) {
        if (const auto at = spec.find(file.first); at != std::string::npos) spec.insert(at, folder.path(""));
      }
      axes[axis].push_back(spec);
    }
  }
  return axes;
}

Combination combination_at(const Axes& axes, std::size_t number) {
  Combination combination;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    combination[axis] = axes[axis][number % axes[axis].size()];
    number /= axes[axis].size();
  }
  return combination;
}

// The whole product, or seeded picks, of which each brings a new pair of schemes.
std::vector<Combination> combinations_to_try(const Axes& axes) {
  std::size_t total = 1;
  for (const Words& specs : axes) total *= specs.size();
  const bool all = std::getenv("LINKLAB_EVERY_COMBINATION") != nullptr;
  std::mt19937_64 random(1);

  std::vector<Combination> chosen;
  std::set<std::tuple<std::size_t, std::size_t, std::string, std::string>> pairs;
  for (std::size_t tried = 0; tried < total && (all || chosen.size() < most_combinations); ++tried) {
    const Combination combination = combination_at(axes, all ? tried : random() % total);
    const std::size_t pairs_before = pairs.size();
    for (std::size_t a = 0; a < axes.size(); ++a)
      for (std::size_t b = 0; b < a; ++b) pairs.emplace(a, b, combination[a], combination[b]);
    if (all || pairs.size() > pairs_before) chosen.push_back(combination);
  }
  return chosen;
}

Words flags_of(const Combination& combination) {
  const auto& [framing, detector, corrector, line_code, modulation] = combination;
  const std::string edc = detector == "none" ? corrector : corrector == "none" ? detector : detector + "+" + corrector;
  Settings settings{{"framing", framing}, {"edc", edc}, {"line-code", line_code}, {"modulation", modulation}};
  if (makes_a_link({{"modulation", modulation}, {"samples-per-symbol", "16"}})) settings["samples-per-symbol"] = "16";
  Words flags{"--json"};
  for (const auto& [name, value] : settings) append(flags, Words{"--" + name, value});
  return flags;
}

void expect_carried(const Finished& sent, const Words& messages) {
  ASSERT_EQ(sent.status, 0) << sent.err;
  const auto reports = json_lines(sent.out);
  ASSERT_EQ(reports.size(), messages.size());
  for (std::size_t i = 0; i < messages.size(); ++i) {
    EXPECT_EQ(reports[i]["intact"], true);
    EXPECT_EQ(reports[i]["payload_hex"], to_hex(Bytes(messages[i].begin(), messages[i].end())));
  }
}

TEST(TwoProcesses, EveryCombinationOfSchemesCarriesEveryKindOfMessage) {
  const Words lines{"Olá, enlace! 你好", std::string(140, '\x7E'), "", std::string(140, '\x7D'),
                    std::string(140, '\xFF')};
  std::string typed;
  for (const std::string& line : lines) typed += line + "\n";
  std::string binary(256, '\0');
  std::iota(binary.begin(), binary.end(), '\0');
  binary += random_bytes(301, 1);

  const Scratch scratch;
  const std::string file = scratch.write("binary", binary);
  Rig rig;
  const auto combinations = combinations_to_try(registered_specs(scratch));
  ASSERT_GT(combinations.size(), 20U);
  for (const Combination& combination : combinations) {
    SCOPED_TRACE(::testing::PrintToString(combination));
    Launch with_lines = rig.transmitter(flags_of(combination)), with_file = with_lines;
    with_lines.input = typed;
    append(with_file.arguments, Words{"--file", file});
    Process first(with_lines), second(with_file);
    expect_carried(first.wait(), lines);
    expect_carried(second.wait(), {binary});
    if (HasFailure()) return;
  }
  const Finished received = rig.stop();
  EXPECT_EQ(static_cast<std::size_t>(std::ranges::count(received.out, '\n')), combinations.size() * (lines.size() + 1));
}

}  // namespace
}  // namespace linklab::testing
