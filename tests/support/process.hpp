#pragma once

#include <sys/types.h>

#include <chrono>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace linklab::testing {

struct Launch {
  std::string program;  // one of ours, such as "linklab-rx", or a path
  std::vector<std::string> arguments = {};
  std::map<std::string, std::string> environment = {};  // on top of the test's own
  std::string input = {};                               // standard input
  bool keep_input_open = false;                         // for write_input()
  std::string output_path = {};                         // standard output goes here instead, such as /dev/full
};

struct Finished {
  int status = 0;  // 128 + N after signal N
  std::string out, err;
  long peak_kib = 0;  // resident memory; Linux counts it from the test's own at the launch
};

// A running program. It is killed and reaped with this object. A wait that fails throws, with the output so far.
class Process {
 public:
  static constexpr std::chrono::seconds patience{240};

  explicit Process(const Launch& launch);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  // Waits for a line that matches a POSIX extended expression (\d is a digit), after the last line found.
  // Returns its first group, if it has one, or else the line.
  std::string wait_for_log(const std::string& pattern) { return wait_for(err_, pattern); }
  std::string wait_for_output(const std::string& pattern) { return wait_for(out_, pattern); }

  void write_input(std::string_view text) const;
  void close_input();
  void signal(int number) const;
  [[nodiscard]] pid_t id() const { return id_; }

  // Waits for the program to end by itself.
  Finished wait();

 private:
  // Output goes to files, so a program never blocks on a test that is busy with another.
  struct Capture {
    int file = -1;
    std::size_t searched = 0;
    [[nodiscard]] std::string text() const;
  };

  std::string wait_for(Capture& capture, const std::string& pattern);
  bool has_ended();
  [[noreturn]] void give_up(const std::string& why) const;

  pid_t id_ = -1;
  int input_ = -1;
  Capture out_, err_;
  std::optional<Finished> finished_;
};

// Sanitizers slow a program down, and cannot start under a cap on its address space.
#ifdef LINKLAB_SANITIZED
constexpr bool sanitized = true;
#else
constexpr bool sanitized = false;
#endif

// Returns the descriptor, which programs that are started later do not inherit.
int kept_from_children(int descriptor);

// The same launch from a shell that first runs `setup`, such as "ulimit -f 8".
Launch after_shell(const std::string& setup, Launch launch);

Finished run(const Launch& launch);
Finished run_linklab(std::vector<std::string> arguments, std::string input = {});

// A folder that is removed with this object.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] std::string path(std::string_view name) const { return folder_ / name; }
  std::string write(std::string_view name, std::string_view contents) const;  // returns the path

 private:
  std::filesystem::path folder_;
};

std::string read_file(const std::string& path);

}  // namespace linklab::testing
