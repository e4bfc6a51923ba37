#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "linklab/link/options.hpp"

namespace linklab {

// What a frame holds, by the numbers of pcap's LINKTYPE list.
enum class LinkType : std::uint16_t { ethernet = 1, ax25 = 3, ppp = 9, user = 147, usb = 288, usb_low_speed = 293 };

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
