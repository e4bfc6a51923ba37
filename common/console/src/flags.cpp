#include "linklab/console/flags.hpp"

#include "linklab/core/errors.hpp"
#include "linklab/core/numbers.hpp"
#include "linklab/link/presets.hpp"

namespace linklab {
namespace {

Settings settings_among(const Settings& settings, const std::vector<OptionInfo>& options) {
  Settings found;
  for (const OptionInfo& option : options) {
    if (const auto entry = settings.find(std::string(option.name)); entry != settings.end()) found.insert(*entry);
  }
  return found;
}

FlagGroup group_of_options(std::string title, const std::vector<OptionInfo>& options, Settings defaults) {
  FlagGroup group{.title = std::move(title)};
  for (const auto& [name, value_name, help] : options) {
    group.flags.push_back({std::string(name), std::string(value_name), std::string(help), defaults[std::string(name)]});
  }
  return group;
}

}  // namespace

std::optional<std::string> Arguments::find(const std::string& name) const {
  return has(name) ? std::optional(given_.at(name)) : std::nullopt;
}

const std::string& Arguments::text(const std::string& name) const {
  if (has(name)) return given_.at(name);
  if (defaults_.contains(name)) return defaults_.at(name);
  throw UsageError("--" + name + " is required.");
}

std::uint64_t Arguments::whole(const std::string& name, std::uint64_t min, std::uint64_t max) const {
  return parse_whole("--" + name, text(name), min, max);
}

double Arguments::real(const std::string& name, double min, double max) const {
  return parse_real("--" + name, text(name), min, max);
}

bool Arguments::is_on(const std::string& name) const { return has(name) && parse_flag("--" + name, text(name)); }

Settings Arguments::link_settings() const {
  const Settings preset = has("preset") ? preset_called(text("preset")).settings : Settings{};
  return overlay(preset, settings_among(given_, link_option_list()));
}

Settings Arguments::channel_settings() const { return settings_among(given_, channel_option_list()); }

FlagGroup link_flags(const LinkOptions& defaults) {
  FlagGroup group =
      group_of_options("Link (`linklab list` shows the schemes)", link_option_list(), to_settings(defaults));
  group.flags.push_back(
      {"preset", "NAME", "The options of one real link, such as ax25-1200. Those above win over it."});
  return group;
}

FlagGroup channel_flags() { return group_of_options("Channel", channel_option_list(), {}); }

FlagGroup message_flags() {
  return {.title = "Message (one of these)",
          .flags = {{"text", "TEXT", "Text, sent as UTF-8. A bare argument means the same."},
                    {"hex", "HEX", "Bytes, such as 7e48 or \"0x7E 0x48\"."},
                    {"bits", "BITS", "Bits, such as 1011 or \"1 0 1 1\"."},
                    {"file", "FILE", "A file's bytes; - is standard input."}},
          .exclusive = true};
}

Flag output_flag() { return {"output", "FILE", "Write the delivered payloads here; - is standard output."}; }

Flag samples_out_flag() {
  return {"samples-out", "FILE",
          "Write the samples here. The ending picks the format: .wav, .f32, .sigmf-meta or .csv."};
}

Flag missing_flag() { return {"missing", "", "List every lost frame with its bytes, in the JSON too."}; }

Flag layers_flag() {
  return {"layers", "", "Show all of the layer view, even in a pipe or where it is taller than the terminal."};
}

Flag quiet_flag() { return {"quiet", "", "Print the result without the layer view."}; }

}  // namespace linklab
