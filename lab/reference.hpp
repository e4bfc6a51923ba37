#pragma once

#include <string>
#include <vector>

#include "linklab/core/registry.hpp"
#include "linklab/link/presets.hpp"
#include "linklab/report/json.hpp"

namespace linklab {

// The forms in which `list` describes the registry. The schemes come sorted by kind.
using Schemes = std::vector<const SchemeInfo*>;

std::string schemes_overview(const Schemes& schemes, std::size_t width);
std::string scheme_details(const SchemeInfo& scheme, std::size_t width);
std::string schemes_markdown(const Schemes& schemes);
void write_scheme(JsonWriter& json, const SchemeInfo& scheme);

// The same for presets.
std::string presets_overview(std::span<const Preset> listed, std::size_t width);
std::string presets_markdown(std::span<const Preset> listed);
void write_preset(JsonWriter& json, const Preset& preset);

}  // namespace linklab
