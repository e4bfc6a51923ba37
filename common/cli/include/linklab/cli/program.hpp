#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "linklab/cli/flags.hpp"

namespace linklab {

enum class ExitStatus : std::uint8_t { done = 0, damaged = 1, bad_usage = 2, io_failure = 3 };

constexpr char operand_separator = '\0';  // no argument can hold it

// A program, or one command of `linklab`. Each also takes --json, --config, --log-level, --help and --version.
struct Command {
  struct Example {
    std::string purpose, line;
  };

  std::string name;  // "linklab-tx", or "run"
  std::string summary;
  std::string operand = {};    // the setting that a bare argument fills, such as "text"; empty if none is taken
  bool many_operands = false;  // it takes several, with operand_separator between them
  std::vector<FlagGroup> groups = {};
  std::vector<Example> examples = {};
  std::function<ExitStatus(const Arguments&)> run;
};

// A command's own groups, then the flags that every command takes.
std::vector<FlagGroup> all_groups(const Command& command);

std::vector<Flag> flags_of(const std::vector<FlagGroup>& groups);

// Such as "Did you mean '--sigma'? ", with `dashes` before each name. It is empty if no known name is near in spelling
// or in meaning.
std::string did_you_mean(std::string_view wrong, std::span<const std::string> known, std::string_view dashes);

// The whole of main(). They parse the flags, answer --help and --version, set up the log, ignore SIGPIPE, run the
// command, check standard output, and turn what is thrown into a message and an exit status.
int run_program(const Command& command, int argc, const char* const* argv);
int run_commands(const std::string& program, const std::string& summary, std::span<const Command> commands, int argc,
                 const char* const* argv);

// Results go to std::cout. This sends them on, and throws IoError if any were lost to a full disk or a closed pipe.
void flush_results();

}  // namespace linklab
