#pragma once

#include <string>
#include <vector>

#include "linklab/console/json.hpp"
#include "linklab/core/registry.hpp"

namespace linklab {

// The forms in which `list` describes the registry. The schemes come sorted by kind.
using Schemes = std::vector<const SchemeInfo*>;

std::string schemes_overview(const Schemes& schemes, std::size_t width);
std::string scheme_details(const SchemeInfo& scheme, std::size_t width);
std::string schemes_markdown(const Schemes& schemes);
void write_scheme(JsonWriter& json, const SchemeInfo& scheme);

}  // namespace linklab
