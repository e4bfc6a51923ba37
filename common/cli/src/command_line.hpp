#pragma once

#include <span>
#include <string>
#include <vector>

#include "linklab/cli/program.hpp"

namespace linklab {

// What these words set, as text. Throws UsageError.
Settings parse_command_line(const Command& command, std::span<const std::string> words);

// What a TOML file sets among these flags. Throws UsageError and IoError.
Settings read_config(const std::string& path, const std::vector<Flag>& flags);

// The flags over their config. Throws UsageError and IoError.
Settings with_config(const Command& command, const Settings& flags);
Settings defaults_of(const Command& command);

}  // namespace linklab
