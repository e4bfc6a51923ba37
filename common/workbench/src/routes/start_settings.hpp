#pragma once

#include "http/http.hpp"

namespace linklab {

// A link as a request gives it: the options that are not at their defaults, and its tables.
Settings page_settings(const LinkOptions& options);

// What a first visit shows: the program's own message and link, or a worked example. Throws UsageError and IoError.
Settings start_settings(const Arguments& arguments);

void write_settings(JsonWriter& json, std::string_view name, const Settings& settings);

// The fields `schemes`, `link` and `channel`, from which the page makes its controls.
void write_registry(JsonWriter& json);

}  // namespace linklab
