#pragma once

#include <functional>
#include <optional>
#include <sstream>

#include "linklab/cli/program.hpp"
#include "linklab/core/tap.hpp"
#include "linklab/figure/figure.hpp"
#include "linklab/files/samples.hpp"

namespace linklab {

// A program that runs a command in its own process, as the Python module does. It gives and takes values where a
// command line has files and a terminal. A command uses it only on the thread that called.
struct Caller {
  // What it gives.
  std::optional<SampleArray> samples = {};      // for `decode`
  std::optional<std::string> results_csv = {};  // for `plot`, beside any files

  // What it asks for. Any of these may be left empty.
  bool is_repeat = false;        // of an earlier call, which has already written the files
  std::string figure_flag = {};  // "plot" or "diagram": the figure of that flag is drawn, even with no file
  Tap* tap = nullptr;            // it watches both ends
  std::function<void(const LinkOptions&)> on_link = {};
  std::function<void(std::span<const float>)> on_sent_samples = {}, on_noisy_samples = {};
  std::function<void(std::span<const std::uint8_t>)> on_payload = {};
  std::function<void(std::string_view json_line)> on_event = {};
  std::function<void(std::string_view status, double share_done)> on_progress = {};  // of a sweep
  std::function<bool()> wants_stop = {};  // it is asked often. A sweep then ends, and other commands throw Stopped.

  // What it gets.
  std::ostringstream json = {};
  std::optional<figure::Figure> figure = {};
};

struct Stopped {};

// Whether a flag means anything to a caller. The others are for a terminal, or take over the process.
bool suits_a_caller(std::string_view flag);

// Runs the command as with --json. It throws what a program would turn into a message.
ExitStatus call_command(const Command& command, const Settings& flags, Caller& caller);

// A command reaches its caller through these, which do the right thing where it has none.
std::ostream& json_stream(const Arguments& arguments);
Tap* callers_tap(const Arguments& arguments);
bool stop_is_wanted(const Arguments& arguments);  // by the caller, or by a signal that was caught

}  // namespace linklab
