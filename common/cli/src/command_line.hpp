#pragma once

#include <span>
#include <string>
#include <vector>

#include "linklab/cli/program.hpp"

namespace linklab {

// A command's own groups, then the flags that every command takes.
std::vector<FlagGroup> all_groups(const Command& command);

std::vector<Flag> flags_of(const std::vector<FlagGroup>& groups);

// What these words set, as text. Throws UsageError.
Settings parse_command_line(const Command& command, std::span<const std::string> words);

// Such as "Did you mean '--sigma'? ", with `dashes` before each name. It is empty if no known name is near in spelling
// or in meaning.
std::string did_you_mean(std::string_view wrong, std::span<const std::string> known, std::string_view dashes);

// What a TOML file sets among these flags. Throws UsageError and IoError.
Settings read_config(const std::string& path, const std::vector<Flag>& flags);

// The flags over their config. Throws UsageError and IoError.
Arguments gather_arguments(const Command& command, const Settings& flags);

}  // namespace linklab
