#pragma once

#include <span>
#include <string>
#include <vector>

#include "linklab/console/program.hpp"

namespace linklab {

// A command's own groups, then the flags that every command takes.
std::vector<FlagGroup> all_groups(const Command& command);

std::vector<Flag> flags_of(const std::vector<FlagGroup>& groups);

// What these words set, as text. Throws UsageError.
Settings parse_command_line(const Command& command, std::span<const std::string> words);

// What a TOML file sets among these flags. Throws UsageError and IoError.
Settings read_config(const std::string& path, const std::vector<Flag>& flags);

// The flags over their config. Throws UsageError and IoError.
Arguments gather_arguments(const Command& command, const Settings& flags);

// `invocation` is what a user types, such as "linklab run".
std::string command_help(const std::string& invocation, const Command& command);
std::string overview_help(const std::string& program, const std::string& summary, std::span<const Command> commands);

}  // namespace linklab
