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

// What --help and the man pages share.
constexpr std::string_view exit_statuses =
    "0 done or intact, 1 damaged, 2 bad options or input, 3 a connection or a file failed.";
std::string first_sentence(const std::string& text);
std::string flag_help(const Flag& flag);            // with its default
std::string operand_usage(const Command& command);  // such as " [TEXT]"
std::vector<Command::Example> first_examples(std::span<const Command> commands);

// `invocation` is what a user types, such as "linklab run".
std::string command_help(const std::string& invocation, const Command& command);
std::string overview_help(const std::string& program, const std::string& summary, std::span<const Command> commands);

}  // namespace linklab
