#include "linklab/cli/program.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <iostream>
#include <system_error>

#include "command_line.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/process/log.hpp"
#include "linklab/process/signals.hpp"
#include "linklab/text/text.hpp"
#include "linklab/wire/messages.hpp"
#include "manuals/manuals.hpp"

namespace linklab {
namespace {

// Hands std::cout's text to stdio, and remembers why a write failed, which a stream forgets.
class ResultBuffer final : public std::streambuf {
 public:
  [[nodiscard]] int error() const { return error_; }

 protected:
  std::streamsize xsputn(const char* text, std::streamsize count) override {
    const auto size = static_cast<std::size_t>(count);
    if (std::fwrite(text, 1, size, stdout) != size) error_ = errno;
    return count;
  }
  int_type overflow(int_type letter) override {
    if (letter != traits_type::eof() && std::fputc(letter, stdout) == EOF) error_ = errno;
    return traits_type::not_eof(letter);
  }
  int sync() override {
    if (std::fflush(stdout) != 0) error_ = errno;
    return 0;
  }

 private:
  std::atomic<int> error_ = 0;
};

ResultBuffer& result_buffer() {
  static auto* const buffer = new ResultBuffer;  // std::cout uses it until the very end
  return *buffer;
}

void prepare_process() {
  // A closed pipe or a file size limit then fails the write, which we report.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  if (::getpid() == 1) end_on_stop_signals();
  // A closed standard stream would give its number to the next file opened. Its stand-in fails as it would have.
  for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(number, F_GETFD) < 0) ::open("/dev/null", number == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
  std::cout.rdbuf(&result_buffer());
}

ExitStatus answer(const std::string& text) {
  std::cout << text;
  return ExitStatus::done;
}

ExitStatus answer_version(const std::string& program) {
  return answer(fmt::format("{} {} (wire version {})\n", program, LINKLAB_VERSION, wire::version));
}

ExitStatus execute(const Program& program, const Command& command, std::span<const std::string> words) {
  const Settings flags = parse_command_line(command, words);
  if (flags.contains("help")) return answer(command_help(program, command));
  if (flags.contains("version")) return answer_version(program.name);
  if (flags.contains("log-level")) set_log_level(flags.at("log-level"));  // so that it covers reading the config
  const Arguments arguments(with_config(command, flags), defaults_of(command));
  set_log_level(arguments.text("log-level"));
  return command.run(arguments);
}

const Command& find_command(std::span<const Command> commands, const std::string& name) {
  const auto found = std::ranges::find(commands, name, &Command::name);
  if (found != commands.end()) return *found;
  std::vector<std::string> names;
  for (const Command& command : commands) names.push_back(command.name);
  const char* problem = name.starts_with('-') ? "a command must come before" : "unknown command";
  throw UsageError(fmt::format("{} {}. {}", problem, in_quotes(name), suggest(name, names)));
}

ExitStatus dispatch(const Program& program, std::vector<std::string> words) {
  if (words.size() == 2 && words[0] == "--write-manuals") {  // for the build, and for packagers
    write_manuals(program, words[1]);
    return ExitStatus::done;
  }
  if (!program.has_commands()) return execute(program, program.commands.front(), words);
  if (words.empty()) {
    std::cerr << overview_help(program);
    return ExitStatus::bad_usage;
  }
  if (words[0] == "--version") return answer_version(program.name);
  if (words[0] == "help" || words[0] == "--help" || words[0] == "-h") {
    if (words.size() == 1) return answer(overview_help(program));
    words = {words[1], "--help"};
  }
  return execute(program, find_command(program.commands, words[0]), std::span(words).subspan(1));
}

}  // namespace

void flush_results() {
  std::cout.flush();
  if (const int error = result_buffer().error()) {
    throw IoError("cannot write standard output: " + std::generic_category().message(error));
  }
}

int run_program(const Command& command, int argc, const char* const* argv) {
  return run_commands(command.name, command.summary, {&command, 1}, argc, argv);
}

int run_commands(const std::string& program, const std::string& summary, std::span<const Command> commands, int argc,
                 const char* const* argv) {
  const auto fail = [&](std::string_view why, ExitStatus status) {
    std::cerr << fmt::format("{}: error: {}\n", program, why);
    return static_cast<int>(status);
  };
  try {
    prepare_process();
    const ExitStatus status = dispatch({program, summary, commands}, {argv + std::min(argc, 1), argv + argc});
    flush_results();
    return static_cast<int>(status);
  } catch (const UsageError& error) {
    return fail(error.what(), ExitStatus::bad_usage);
  } catch (const IoError& error) {
    return fail(error.what(), ExitStatus::io_failure);
  } catch (const std::bad_alloc&) {
    return fail("out of memory. Try a shorter message or smaller bursts.", ExitStatus::io_failure);
  } catch (const std::exception& error) {
    return fail(printable(error.what()), ExitStatus::io_failure);
  }
}

}  // namespace linklab
