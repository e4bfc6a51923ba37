#pragma once

#include <string>
#include <string_view>

#include "linklab/input/arguments.hpp"
#include "linklab/link/options.hpp"

namespace linklab {

// Reads the files that the specs name, each of at most limits::file_bytes. Throws IoError and UsageError.
LinkOptions with_files_loaded(LinkOptions options);

// A command's link options, with their files.
LinkOptions load_link_options(const Arguments& arguments, LinkOptions defaults = {});

// An option's value, with `folder` (empty, or ending in a slash) put before each relative path that its specs name.
std::string with_paths_from(std::string_view folder, std::string_view option, std::string_view value);

}  // namespace linklab
