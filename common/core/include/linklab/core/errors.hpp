#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace linklab {

// Bad options or input. The message names the cause and what would be accepted. Programs exit with 2.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The same, where one option is at fault. A page shows it beside that option's control.
struct OptionError : UsageError {
  OptionError(std::string_view name, const std::string& message) : UsageError(message), option(name) {}
  std::string option;  // without the dashes
};

// Does some work, and puts any UsageError that names no option down to this one.
template <class Work>
auto for_option(std::string_view name, const Work& work) {
  try {
    return work();
  } catch (const OptionError&) {
    throw;
  } catch (const UsageError& error) {
    throw OptionError(name, error.what());
  }
}

// A connection or a file failed. Programs exit with 3.
struct IoError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace linklab
