#pragma once

#include <stdexcept>

namespace linklab {

// Bad options or input. The message names the cause and what would be accepted. Programs exit with 2.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A connection or a file failed. Programs exit with 3.
struct IoError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace linklab
