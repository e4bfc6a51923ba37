#pragma once

#include <toml++/toml.h>

#include <span>
#include <string>

namespace linklab {

// Parses TOML as people type it. Where TOML refuses a line, a title above the first key is passed over with a warning,
// and a decimal comma is read as a point unless it could be a list. Anything else throws a UsageError with the line.
// `keys` are those that a config may hold, and `list_keys` those of them that take several numbers.
toml::table parse_config_text(const std::string& path, std::string_view text, std::span<const std::string> keys,
                              std::span<const std::string> list_keys);

}  // namespace linklab
