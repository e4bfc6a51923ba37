#include "support/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <regex.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>
#include <sstream>
#include <system_error>
#include <thread>
#include <utility>

extern char** environ;  // NOLINT(readability-redundant-declaration): no header of macOS has it

namespace linklab::testing {
namespace {

using ProcessClock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds poll_period{2};

int checked_call(int result, const char* what) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), what);
  return result;
}

int nameless_file() {
  std::string path = std::filesystem::temp_directory_path() / "linklab-test-XXXXXX";
  const int file = checked_call(::mkostemp(path.data(), O_CLOEXEC), "mkostemp");
  ::unlink(path.c_str());
  checked_call(::fcntl(file, F_SETFL, O_APPEND), "fcntl");
  return file;
}

void write_all(int file, std::string_view text) {
  while (!text.empty()) {
    const int count = checked_call(static_cast<int>(::write(file, text.data(), text.size())), "write");
    text.remove_prefix(static_cast<std::size_t>(count));
  }
}

std::vector<std::string> environment_with(const std::map<std::string, std::string>& changes) {
  std::vector<std::string> entries;
  for (const auto& [name, value] : changes) entries.push_back(fmt::format("{}={}", name, value));
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string text = *entry;
    if (!changes.contains(text.substr(0, text.find('=')))) entries.push_back(text);
  }
  return entries;
}

std::vector<char*> pointers_to(std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  for (std::string& text : texts) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

// The child reads `input`, and writes to the other two. Its signals are as a shell would leave them.
pid_t spawn(const Launch& launch, int input, int out, int err) {
  const bool is_ours = launch.program.find('/') == std::string::npos;
  std::vector<std::string> words{is_ours ? LINKLAB_BIN_DIR "/" + launch.program : launch.program};
  words.insert(words.end(), launch.arguments.begin(), launch.arguments.end());
  std::vector<std::string> environment = environment_with(launch.environment);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, err, STDERR_FILENO);
  if (!launch.output_path.empty()) {
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, launch.output_path.c_str(), O_WRONLY | O_CREAT, 0600);
  }
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);

  pid_t id = -1;
  const int error = posix_spawn(&id, words[0].c_str(), &actions, &attributes, pointers_to(words).data(),
                                pointers_to(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), words[0]);
  return id;
}

// POSIX's expressions, because <regex> is slow to compile and overflows the stack on long lines.
std::optional<std::string> find_in_line(const std::string& line, std::string pattern) {
  for (auto at = pattern.find("\\d"); at != std::string::npos; at = pattern.find("\\d"))
    pattern.replace(at, 2, "[0-9]");
  regex_t expression;
  if (::regcomp(&expression, pattern.c_str(), REG_EXTENDED) != 0) throw std::invalid_argument("bad pattern " + pattern);
  std::array<regmatch_t, 2> parts{};
  const bool found = ::regexec(&expression, line.c_str(), parts.size(), parts.data(), 0) == 0;
  ::regfree(&expression);
  if (!found) return std::nullopt;
  if (parts[1].rm_so < 0) return line;
  return std::string(line.begin() + parts[1].rm_so, line.begin() + parts[1].rm_eo);
}

}  // namespace

Process::Process(const Launch& launch) : out_{nameless_file()}, err_{nameless_file()} {
  std::signal(SIGPIPE, SIG_IGN);
  std::array<int, 2> ends{-1, -1};
  if (launch.keep_input_open) {
    checked_call(::pipe(ends.data()), "pipe");
    for (const int end : ends) kept_from_children(end);
  } else {
    ends[0] = nameless_file();
    write_all(ends[0], launch.input);
    ::lseek(ends[0], 0, SEEK_SET);
  }
  input_ = ends[1];
  id_ = spawn(launch, ends[0], out_.file, err_.file);
  ::close(ends[0]);
  if (launch.keep_input_open) write_input(launch.input);
}

Process::~Process() {
  if (!finished_) {
    ::kill(id_, SIGKILL);
    ::waitpid(id_, nullptr, 0);
  }
  close_input();
  ::close(out_.file);
  ::close(err_.file);
}

void Process::write_input(std::string_view text) const { write_all(input_, text); }

void Process::close_input() {
  if (input_ >= 0) ::close(input_);
  input_ = -1;
}

void Process::signal(int number) const {
  if (!finished_) ::kill(id_, number);
}

Finished Process::wait() {
  const auto deadline = ProcessClock::now() + patience;
  while (!has_ended()) {
    if (ProcessClock::now() > deadline) give_up("the program did not end");
    std::this_thread::sleep_for(poll_period);
  }
  return *finished_;
}

std::string Process::wait_for(Capture& capture, const std::string& pattern) {
  const auto deadline = ProcessClock::now() + patience;
  while (true) {
    const bool ended = has_ended();
    const std::string text = capture.text();
    for (auto end = text.find('\n', capture.searched); end != std::string::npos; end = text.find('\n', end + 1)) {
      const std::size_t begin = std::exchange(capture.searched, end + 1);
      if (const auto found = find_in_line(text.substr(begin, end - begin), pattern)) return *found;
    }
    if (ended || ProcessClock::now() > deadline) give_up("no line matched " + pattern);
    std::this_thread::sleep_for(poll_period);
  }
}

bool Process::has_ended() {
  int status = 0;
  rusage usage{};
  if (!finished_ && ::wait4(id_, &status, WNOHANG, &usage) == id_) {
    const int code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    finished_ = Finished{code, out_.text(), err_.text(), usage.ru_maxrss};
  }
  return finished_.has_value();
}

void Process::give_up(const std::string& why) const {
  throw std::runtime_error(fmt::format("{}\nstandard output:\n{}\nstandard error:\n{}", why, out_.text(), err_.text()));
}

std::string Process::Capture::text() const {
  std::string all;
  std::array<char, 65536> piece{};
  ssize_t count = 0;
  while ((count = ::pread(file, piece.data(), piece.size(), static_cast<off_t>(all.size()))) > 0) {
    all.append(piece.data(), static_cast<std::size_t>(count));
  }
  return all;
}

int kept_from_children(int descriptor) {
  ::fcntl(descriptor, F_SETFD, FD_CLOEXEC);
  return descriptor;
}

Launch after_shell(const std::string& setup, Launch launch) {
  launch.arguments.insert(launch.arguments.begin(),
                          {"-c", setup + R"(; exec "$0" "$@")", LINKLAB_BIN_DIR "/" + launch.program});
  launch.program = "/bin/sh";
  return launch;
}

Finished run(const Launch& launch) { return Process(launch).wait(); }

Finished run_linklab(std::vector<std::string> arguments, std::string input) {
  return run({.program = "linklab", .arguments = std::move(arguments), .input = std::move(input)});
}

Scratch::Scratch() {
  std::string name = std::filesystem::temp_directory_path() / "linklab-test-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr) checked_call(-1, "mkdtemp");
  folder_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::write(std::string_view name, std::string_view contents) const {
  std::ofstream(path(name), std::ios::binary) << contents;
  return path(name);
}

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

}  // namespace linklab::testing
