#pragma once

#include <span>
#include <string>

#include "linklab/cli/program.hpp"

namespace linklab {

// A program, as its manuals see it. linklab-tx and linklab-rx have one command, under the program's own name.
struct Program {
  std::string name, summary;
  std::span<const Command> commands;

  [[nodiscard]] bool has_commands() const { return commands.front().name != name; }
  [[nodiscard]] std::string invocation(const Command& command) const {
    return has_commands() ? name + ' ' + command.name : name;
  }
};

// Writes its man pages and shell completions into a folder, laid out as /usr/share is. Throws IoError.
void write_manuals(const Program& program, const std::string& folder);

// What --help and the man pages share.
constexpr std::string_view exit_statuses =
    "0 done or intact, 1 damaged, 2 bad options or input, 3 a connection or a file failed.";
std::string first_sentence(const std::string& text);
std::string flag_help(const Flag& flag);            // with its default
std::string operand_usage(const Command& command);  // such as " [TEXT]"
std::vector<Command::Example> first_examples(std::span<const Command> commands);

std::string command_help(const Program& program, const Command& command);
std::string overview_help(const Program& program);

std::string command_man_page(const Program& program, const Command& command);
std::string overview_man_page(const Program& program);

std::string bash_completion(const Program& program);
std::string zsh_completion(const Program& program);
std::string fish_completion(const Program& program);

}  // namespace linklab
