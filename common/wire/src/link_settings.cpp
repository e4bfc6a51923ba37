#include "linklab/wire/link_settings.hpp"

#include <algorithm>
#include <array>

namespace linklab::wire {
namespace {

// Never add to these.
constexpr std::array<std::string_view, 12> options_of_first_release{
    "framing",     "edc",         "check-position",   "corrector-position",
    "scrambler",   "line-code",   "modulation",       "samples-per-symbol",
    "symbol-rate", "max-payload", "frames-per-burst", "timing"};

}  // namespace

Settings without_later_defaults(Settings settings, const Settings& defaults) {
  std::erase_if(settings, [&](const auto& setting) {
    return std::ranges::count(options_of_first_release, setting.first) == 0 &&
           setting.second == defaults.at(setting.first);
  });
  return settings;
}

Settings link_settings(const LinkOptions& link) { return without_later_defaults(to_settings(link), to_settings({})); }

}  // namespace linklab::wire
