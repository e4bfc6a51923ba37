#include <fmt/format.h>

#include "http.hpp"
#include "linklab/console/message.hpp"
#include "linklab/core/text.hpp"
#include "linklab/link/transmitter.hpp"

namespace linklab {
namespace {

// Puts an error down to the first option that brings it about, as the options are added one by one.
template <class Make>
auto made_or_blamed(const Settings& settings, const std::vector<OptionInfo>& order, const Make& make) {
  try {
    return make(settings);
  } catch (const UsageError& error) {
    Settings some;
    for (const OptionInfo& option : order) {
      const auto given = settings.find(std::string(option.name));
      if (given == settings.end()) continue;
      some.insert(*given);
      try {
        make(some);
      } catch (const UsageError& again) {
        if (std::string_view(again.what()) == error.what()) throw ControlError(given->first, error.what());
      }
    }
    throw;
  }
}

Link link_with_files(const Settings& settings, const LinkOptions& defaults, const Files& files) {
  LinkOptions options = parse_link_options(settings, defaults);
  for (const std::string& name : paths_named_by(options)) {
    if (!files.contains(name)) {
      throw UsageError(fmt::format(
          "the table {} was not sent. The workbench opens no files: paste or choose the table.", in_quotes(name)));
    }
    options.files[name] = files.at(name);
  }
  return Link(std::move(options));
}

std::string message_name(const Settings& params) {
  if (params.contains("file")) throw ControlError("text", "the workbench opens no files. Give text, hex or bits.");
  std::string found;
  for (const char* name : {"text", "hex", "bits"}) {
    if (!params.contains(name)) continue;
    if (!found.empty()) throw ControlError(name, fmt::format("--{} and --{} are both given. Give one.", found, name));
    found = name;
  }
  if (found.empty()) throw ControlError("text", "there is no message. Give text, hex or bits.");
  return found;
}

// The first burst stands for the others, which differ only by their stuffing.
void limit_samples(const Link& link, const ChannelOptions& channel, std::span<const Bit> message) {
  if (message.empty()) return;
  const bool costly = link.options().timing == Timing::recover || distorts(channel);
  const std::uint64_t limit = costly ? web_limits::costly_samples : web_limits::samples;
  const auto first = at_most(message, link.burst_payload_bits());
  const std::uint64_t samples = Transmitter(link).begin_burst(0, first).lengths.samples * message.size() / first.size();
  if (samples <= limit) return;
  throw UsageError(
      fmt::format("this would take about {} samples, and the workbench's limit is {}{}. Shorten the message, lower "
                  "--samples-per-symbol, or use `linklab run`.",
                  samples, limit, costly ? " with clock recovery or a distorting wire" : ""));
}

}  // namespace

Files files_from(const Settings& params) {
  constexpr std::string_view prefix = "file:";
  Files files;
  for (const auto& [name, contents] : params) {
    if (name.starts_with(prefix)) files.emplace(name.substr(prefix.size()), contents);
  }
  return files;
}

Link link_from(const Settings& params, const LinkOptions& defaults) {
  const Files files = files_from(params);
  return made_or_blamed(Arguments(params).link_settings(), link_option_list(),
                        [&](const Settings& settings) { return link_with_files(settings, defaults, files); });
}

ChannelOptions channel_from(const Settings& params) {
  return made_or_blamed(Arguments(params).channel_settings(), channel_option_list(), parse_channel_options);
}

Bits message_from(const Settings& params, const Link& link) {
  const std::string name = message_name(params);
  const ChannelOptions channel = channel_from(params);
  try {
    auto source = MessageSource::named_by(Arguments(Settings{{name, params.at(name)}}), link);
    Bits message;
    if (source) source->next_burst(message, 8 * web_limits::request_bytes);
    if (message.size() > 8 * web_limits::message_bytes) {
      throw UsageError(
          fmt::format("the message has {} bytes, and the workbench's limit is {}. `linklab-tx --file` "
                      "sends any size.",
                      divide_up(message.size(), 8), web_limits::message_bytes));
    }
    limit_samples(link, channel, message);
    return message;
  } catch (const UsageError& error) {
    throw ControlError(name, error.what());
  }
}

}  // namespace linklab
