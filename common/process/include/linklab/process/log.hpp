#pragma once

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

}  // namespace linklab
