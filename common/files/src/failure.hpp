#pragma once

#include <fmt/format.h>

#include <cerrno>
#include <string>
#include <string_view>
#include <system_error>

#include "linklab/core/errors.hpp"
#include "linklab/text/text.hpp"

namespace linklab {

// Unlike in_quotes(), it never cuts: the end of a path matters most.
inline std::string describe_path(const std::string& path, std::string_view name_of_dash = "standard input") {
  return path == "-" ? std::string(name_of_dash) : "'" + printable(path) + "'";
}

[[noreturn]] inline void fail_to_read(const std::string& path, int error = errno) {
  throw IoError(fmt::format("cannot read {}: {}", describe_path(path), std::generic_category().message(error)));
}

[[noreturn]] inline void fail_to_write(const std::string& path, int error = errno) {
  throw IoError(fmt::format("cannot write {}: {}", describe_path(path, "standard output"),
                            std::generic_category().message(error)));
}

}  // namespace linklab
