#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iostream>

#include "commands.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/link/link.hpp"
#include "linklab/process/terminal.hpp"
#include "linklab/text/text.hpp"
#include "reference.hpp"

namespace linklab {
namespace {

// Those that a name, an alias or a kind picks.
Schemes schemes_called(std::string_view spec) {
  const std::vector<Setting> pieces = split_settings(spec, {});
  const std::string wanted = pieces.empty() ? "" : lower_case(pieces.front().key);
  Schemes found;
  std::vector<std::string> known = {"preset"}, kinds;
  for (const SchemeInfo* scheme : builtin_registry().schemes()) {
    const std::string kind(kind_name(scheme->kind));
    std::vector<std::string> names{kind, std::string(kind_option(scheme->kind)), scheme->name};
    append(names, scheme->aliases);
    if (std::ranges::find(names, wanted, lower_case) != names.end()) found.push_back(scheme);
    append(known, names);
    if (std::ranges::count(kinds, kind) == 0) kinds.push_back(kind);
  }
  for (const Preset& preset : presets()) known.push_back(preset.name);
  if (found.empty()) {
    const auto guess = nearest(wanted, known);
    throw UsageError(fmt::format("unknown scheme {}. {}Give a name that `linklab list` shows, or a kind: {}, preset.",
                                 in_quotes(spec), guess ? "Did you mean '" + *guess + "'? " : "",
                                 fmt::join(kinds, ", ")));
  }
  return found;
}

std::span<const Preset> presets_picked_by(const std::string& name) {
  if (name == "preset" || name == "presets") return presets();
  const auto found = std::ranges::find(presets(), name, &Preset::name);
  return {found, found == presets().end() ? 0U : 1U};
}

ExitStatus list_presets(const Arguments& arguments, std::span<const Preset> listed) {
  if (arguments.is_on("json")) {
    JsonWriter json(std::cout);
    for (const Preset& preset : listed) write_preset(json, preset);
  } else if (arguments.is_on("markdown")) {
    std::cout << presets_markdown(listed);
  } else {
    std::cout << presets_overview(listed, Terminal::standard_output().width);
  }
  return ExitStatus::done;
}

ExitStatus list_schemes(const Arguments& arguments) {
  if (arguments.is_on("json") && arguments.is_on("markdown"))
    throw UsageError("--json and --markdown are both given. Give one.");
  const auto name = arguments.find("name");
  if (const auto picked = presets_picked_by(lower_case(name.value_or(""))); !picked.empty())
    return list_presets(arguments, picked);

  const Schemes schemes = name ? schemes_called(*name) : builtin_registry().schemes();
  const std::size_t width = Terminal::standard_output().width;
  if (arguments.is_on("json")) {
    JsonWriter json(std::cout);
    for (const SchemeInfo* scheme : schemes) write_scheme(json, *scheme);
  } else if (arguments.is_on("markdown")) {
    std::cout << schemes_markdown(schemes) << (name ? "" : presets_markdown(presets()));
  } else if (name) {
    for (const SchemeInfo* scheme : schemes)
      std::cout << (scheme == schemes[0] ? "" : "\n") << scheme_details(*scheme, width);
  } else {
    std::cout << schemes_overview(schemes, width) << '\n' << presets_overview(presets(), width);
  }
  return ExitStatus::done;
}

}  // namespace

Command list_command() {
  return {
      .name = "list",
      .summary =
          "Lists the schemes and presets. With the name of a scheme or of a kind, it shows parameters and examples.",
      .operand = "name",
      .groups = {FlagGroup{"Output", {{"markdown", "", "Print the scheme reference, docs/schemes.md."}}}},
      .examples = {{"One scheme's parameters:", "linklab list fsk"},
                   {"The real links, and their options:", "linklab list presets"},
                   {"Every line code, for a script:", "linklab list line-code --json"}},
      .run = list_schemes,
  };
}

}  // namespace linklab
