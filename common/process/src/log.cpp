#include "linklab/process/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_color_sinks.h>

#include <algorithm>
#include <utility>

#include "linklab/core/errors.hpp"
#include "linklab/process/terminal.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

spdlog::logger& stderr_logger() {
  static spdlog::logger logger = [] {
    const auto colour = Terminal::standard_error().colour ? spdlog::color_mode::always : spdlog::color_mode::never;
    spdlog::logger made("linklab", std::make_shared<spdlog::sinks::stderr_color_sink_mt>(colour));
    made.set_pattern("%H:%M:%S.%e %^%l%$: %v");
    return made;
  }();
  return logger;
}

thread_local const LogDiversion::Listener* diverted_log = nullptr;

void log_line(spdlog::level::level_enum level, std::string_view line) {
  if (diverted_log != nullptr && level >= spdlog::level::info)
    return (*diverted_log)(level >= spdlog::level::warn, printable(line));
  if (stderr_logger().should_log(level)) stderr_logger().log(level, spdlog::string_view_t(printable(line)));
}

}  // namespace

void log_debug(std::string_view line) { log_line(spdlog::level::debug, line); }
void log_info(std::string_view line) { log_line(spdlog::level::info, line); }
void log_warning(std::string_view line) { log_line(spdlog::level::warn, line); }

LogDiversion::LogDiversion(Listener listener)
    : listener_(std::move(listener)), before_(std::exchange(diverted_log, &listener_)) {}

LogDiversion::~LogDiversion() { diverted_log = before_; }

std::vector<std::string> log_levels() { return {"debug", "info", "warning", "error", "off"}; }

void set_log_level(std::string_view level) {
  const std::vector<std::string> levels = log_levels();
  const std::string name = lower_case(level);
  if (std::ranges::find(levels, name) == levels.end()) {
    throw UsageError("unknown --log-level " + in_quotes(level) + ". " + suggest(name, levels));
  }
  stderr_logger().set_level(spdlog::level::from_str(name));
}

}  // namespace linklab
