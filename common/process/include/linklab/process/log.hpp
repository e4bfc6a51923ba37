#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace linklab {

// One line on standard error, from any thread. Control codes and broken UTF-8 are escaped.
void log_debug(std::string_view line);
void log_info(std::string_view line);
void log_warning(std::string_view line);

std::vector<std::string> log_levels();
void set_log_level(std::string_view level);  // throws UsageError

// For as long as this lasts, the thread's warnings and remarks go to a function, and not to standard error.
class LogDiversion {
 public:
  using Listener = std::function<void(bool is_warning, std::string line)>;

  explicit LogDiversion(Listener listener);
  LogDiversion(const LogDiversion&) = delete;
  LogDiversion& operator=(const LogDiversion&) = delete;
  ~LogDiversion();

 private:
  Listener listener_;
  const Listener* before_;
};

}  // namespace linklab
