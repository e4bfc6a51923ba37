#include "linklab/cli/caller.hpp"

#include <algorithm>
#include <array>
#include <iostream>

#include "command_line.hpp"
#include "linklab/process/signals.hpp"

namespace linklab {
namespace {

constexpr std::array terminal_flags{"as-hex", "group",     "help", "json",  "json-lines",
                                    "layers", "log-level", "mpi",  "quiet", "version"};
constexpr std::array written_files{"diagram", "events", "output", "pcap", "plot", "samples-out"};

}  // namespace

bool suits_a_caller(std::string_view flag) { return std::ranges::count(terminal_flags, flag) == 0; }

ExitStatus call_command(const Command& command, const Settings& flags, Caller& caller) {
  Settings given = with_config(command, flags);
  std::erase_if(given, [](const auto& setting) { return !suits_a_caller(setting.first); });
  if (caller.is_repeat) {
    for (const char* flag : written_files) given.erase(flag);
  }
  given.emplace("json", "true");
  caller.json << std::showpoint;
  return command.run(Arguments(std::move(given), defaults_of(command), &caller));
}

std::ostream& json_stream(const Arguments& arguments) {
  return arguments.caller() != nullptr ? arguments.caller()->json : std::cout;
}

Tap* callers_tap(const Arguments& arguments) {
  return arguments.caller() != nullptr ? arguments.caller()->tap : nullptr;
}

bool stop_is_wanted(const Arguments& arguments) {
  const Caller* const caller = arguments.caller();
  return caller != nullptr ? caller->wants_stop && caller->wants_stop() : caught_stop_signal() != 0;
}

}  // namespace linklab
