#pragma once

#include <span>
#include <string>
#include <string_view>

#include "linklab/core/framing.hpp"
#include "linklab/link/options.hpp"

namespace linklab {

// A real link, as options over the registry's stages.
struct Preset {
  std::string name, summary;
  Settings settings;
  LinkType link_type = LinkType::user;
};

std::span<const Preset> presets();

// In any letter case. Throws UsageError.
const Preset& preset_called(std::string_view name);

}  // namespace linklab
