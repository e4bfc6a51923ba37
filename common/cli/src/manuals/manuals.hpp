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

std::string command_man_page(const Program& program, const Command& command);
std::string overview_man_page(const Program& program);

std::string bash_completion(const Program& program);
std::string zsh_completion(const Program& program);
std::string fish_completion(const Program& program);

}  // namespace linklab
