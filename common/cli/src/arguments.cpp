#include <fmt/format.h>

#include "command_line.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/process/log.hpp"

namespace linklab {
namespace {

FlagGroup general_flags() {
  return {"General",
          {{"json", "", "Print each result as one line of JSON, and nothing else."},
           file_flag("config", "Read options from a TOML file, under the flags' names. Flags win over it."),
           {"log-level", "LEVEL", "debug, info, warning, error or off.", "info", log_levels()},
           {"help", "", "Print this help."},
           {"version", "", "Print the version."}}};
}

// Whether one of an exclusive group is set. Throws if two are.
bool sets_one_of(const FlagGroup& group, const Settings& settings, const Command& command, std::string_view where) {
  std::vector<std::string> set;
  for (const Flag& flag : group.flags) {
    if (!settings.contains(flag.name)) continue;
    const bool may_be_bare = flag.name == command.operand && where.empty();
    set.push_back("--" + flag.name + (may_be_bare ? " (or a bare argument)" : ""));
  }
  if (set.size() > 1) throw UsageError(fmt::format("{} and {} are both given{}. Give one.", set[0], set[1], where));
  return !set.empty();
}

}  // namespace

std::vector<FlagGroup> all_groups(const Command& command) {
  std::vector<FlagGroup> groups = command.groups;
  groups.push_back(general_flags());
  return groups;
}

std::vector<Flag> flags_of(const std::vector<FlagGroup>& groups) {
  std::vector<Flag> flags;
  for (const FlagGroup& group : groups) flags.insert(flags.end(), group.flags.begin(), group.flags.end());
  return flags;
}

Settings with_config(const Command& command, const Settings& flags) {
  Settings config =
      flags.contains("config") ? read_config(flags.at("config"), flags_of(all_groups(command))) : Settings{};
  for (const FlagGroup& group : command.groups) {
    if (!group.exclusive) continue;
    if (sets_one_of(group, flags, command, "")) {
      for (const Flag& flag : group.flags) config.erase(flag.name);
    }
    sets_one_of(group, config, command, " in the config");
  }
  return overlay(std::move(config), flags);
}

Settings defaults_of(const Command& command) {
  Settings defaults;
  const auto add = [&](const FlagGroup& group) {
    for (const Flag& flag : group.flags) {
      if (!flag.default_value.empty()) defaults[flag.name] = flag.default_value;
    }
  };
  std::ranges::for_each(command.groups, add);
  add(general_flags());
  return defaults;
}

}  // namespace linklab
