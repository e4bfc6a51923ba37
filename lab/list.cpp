#include <algorithm>
#include <iostream>

#include "commands.hpp"
#include "linklab/console/terminal.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/text.hpp"
#include "linklab/link/link.hpp"
#include "reference.hpp"

namespace linklab {
namespace {

// Those that a name, an alias or a kind picks.
Schemes schemes_called(std::string_view spec) {
  const std::string wanted = lower_case(spec.substr(0, spec.find(':')));
  Schemes found;
  std::vector<std::string> choices;
  for (const SchemeInfo* scheme : builtin_registry().schemes()) {
    std::vector<std::string> names{std::string(kind_name(scheme->kind)), scheme->name};
    append(names, scheme->aliases);
    if (std::ranges::find(names, wanted, lower_case) != names.end()) found.push_back(scheme);
    for (const std::string& name : names) {
      if (std::ranges::find(choices, name) == choices.end()) choices.push_back(name);
    }
  }
  if (found.empty()) throw UsageError("unknown scheme " + in_quotes(spec) + ". " + suggest(wanted, choices));
  return found;
}

ExitStatus list_schemes(const Arguments& arguments) {
  const auto name = arguments.find("name");
  const Schemes schemes = name ? schemes_called(*name) : builtin_registry().schemes();
  const std::size_t width = Terminal::standard_output().width;
  if (arguments.is_on("json")) {
    if (arguments.is_on("markdown")) throw UsageError("--json and --markdown are both given. Give one.");
    JsonWriter json(std::cout);
    for (const SchemeInfo* scheme : schemes) write_scheme(json, *scheme);
  } else if (arguments.is_on("markdown")) {
    std::cout << schemes_markdown(schemes);
  } else if (name) {
    for (const SchemeInfo* scheme : schemes)
      std::cout << (scheme == schemes[0] ? "" : "\n") << scheme_details(*scheme, width);
  } else {
    std::cout << schemes_overview(schemes, width);
  }
  return ExitStatus::done;
}

}  // namespace

Command list_command() {
  return {
      .name = "list",
      .summary = "Lists the schemes. With the name of a scheme or of a kind, it shows parameters and examples.",
      .operand = "name",
      .groups = {FlagGroup{"Output", {{"markdown", "", "Print the scheme reference, docs/schemes.md."}}}},
      .examples = {{"One scheme's parameters:", "linklab list fsk"},
                   {"Every line code, for a script:", "linklab list line-code --json"}},
      .run = list_schemes,
  };
}

}  // namespace linklab
