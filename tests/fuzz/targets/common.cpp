#include "common.hpp"

#include <set>
#include <stdexcept>

#include "linklab/cli/flags.hpp"
#include "linklab/core/arq.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/presets.hpp"
#include "linklab/link/reception.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/process/log.hpp"
#include "linklab/sweep/grid.hpp"
#include "support/links.hpp"

namespace linklab::fuzz {

void Target::run(std::string_view input) const {
  set_log_level("off");
  try {
    use(input);
  } catch (const UsageError& refusal) {
    const std::string_view words = refusal.what();
    const auto is_control = [](unsigned char letter) { return letter < ' ' && letter != '\n'; };
    require(!words.empty() && std::ranges::none_of(words, is_control),
            "a refusal is plain text: " + std::string(words));
  }
}

const std::vector<Target>& targets() {
  static const std::vector<Target> all = {wire_target(),     specs_target(),   options_target(), typed_target(),
                                          tables_target(),   answers_target(), samples_target(), results_target(),
                                          requests_target(), decoders_target()};
  return all;
}

std::vector<std::string> dictionary() {
  std::set<std::string> words = {"0",
                                 "1",
                                 "2",
                                 "64",
                                 "65535",
                                 "65536",
                                 "1e-300",
                                 "1e300",
                                 "1e-9",
                                 "1e9",
                                 "0.5",
                                 "nan",
                                 "true",
                                 "false",
                                 "inside",
                                 "recover",
                                 "rare",
                                 "4294967296",
                                 "18446744073709551615"};
  for (const auto& options : {link_option_list(), channel_option_list(), sweep_option_list()}) {
    for (const OptionInfo& option : options) words.insert(std::string(option.name) + "=");
  }
  for (const SchemeInfo* scheme : builtin_registry().schemes()) {
    words.insert(scheme->name);
    for (const Parameter& parameter : scheme->parameters) {
      words.insert(":" + parameter.name + "=");
      words.insert(parameter.choices.begin(), parameter.choices.end());
    }
  }
  return {words.begin(), words.end()};
}

void require(bool holds, const std::string& promise) {
  if (!holds) throw std::logic_error("a promise is broken: " + promise);
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

Settings take_settings(std::string_view& text) {
  Settings settings;
  for (std::string_view line = take_line(text); !line.empty(); line = take_line(text)) {
    const std::size_t equals = std::min(line.find('='), line.size());
    settings[std::string(line.substr(0, equals))] = line.substr(std::min(equals + 1, line.size()));
  }
  return settings;
}

std::string settings_text(const Settings& settings) {
  std::string text;
  for (const auto& [name, value] : settings) text.append(name).append("=").append(value).append("\n");
  return text + '\n';
}

std::vector<Settings> example_links() {
  std::set<Settings> links;
  for (const SchemeInfo* scheme : builtin_registry().schemes()) {
    for (const Example& example : scheme->examples) {
      Settings link{{std::string(kind_option(scheme->kind)), example.spec}};
      link["samples-per-symbol"] = scheme->kind == SchemeKind::modulation ? "20" : "1";
      links.insert(link);
    }
  }
  for (const Preset& preset : presets()) {
    const std::string samples = preset.name == "rtty"      ? "72"
                                : preset.name == "bell103" ? "10"
                                                           : "8";  // their tones are high
    links.insert(overlay(preset.settings, {{"samples-per-symbol", samples}}));
  }
  for (const char* flags :
       {"--modulation 16qam --pulse rrc --iq --timing recover --equaliser dfe --framing hdlc --samples-per-symbol 2",
        "--modulation oqpsk --pulse gaussian --equaliser mlse --samples-per-symbol 4",
        "--modulation 4fsk --iq --timing recover --samples-per-symbol 4",
        "--framing hdlc --edc crc32+hamming74+interleave --line-code 4b5b+mlt3 --samples-per-symbol 2",
        ("--framing count --edc parity+hamming74 --corrector-position inside --max-payload 2 --frames-per-burst 3 "
         "--samples-per-symbol 1"),
        "--framing cobs --edc crc8 --check-position inside --line-code hdb3 --modulation 8qam --samples-per-symbol 8",
        "--framing bit-stuffing --line-code manchester --timing recover --samples-per-symbol 4"})
    links.insert(testing::settings_of(flags));
  return {links.begin(), links.end()};
}

LinkOptions link_options(const Settings& settings) {
  static const Files files = builtin_registry().example_files();
  LinkOptions defaults = LinkOptions::bare();
  defaults.samples_per_symbol = 8;
  defaults.files = files;
  return parse_link_options(Arguments(settings).link_settings(), defaults);
}

void send_if_affordable(const Link& link, const ChannelOptions& channel, std::string_view message) {
  const Bits bits = to_bits(message.substr(0, 64));
  if (bits.empty() || link.coded_size(bits.size()) > affordable_samples) return;
  const auto first = at_most(std::span(bits), link.burst_payload_bits());
  const std::uint64_t samples = Transmitter(link).begin_burst(0, first).lengths.samples;
  const auto delay = static_cast<std::uint64_t>(channel.delay) * link.options().samples_per_symbol;
  const std::uint64_t copies = link.arq() ? link.arq()->retries * bits.size() / 8 : 1;
  if ((samples + delay) * copies * divide_up(bits.size(), first.size()) > affordable_samples) return;

  const Report report = transmit(link, channel, bits);
  const bool harmless =
      only_adds_noise(channel) && report.sigma == 0 && channel.flip_rate == 0 && !runs_in_time(link, channel);
  // A pulse may reach into its neighbours even on a clean channel, and the link then warns of it.
  const Carriers& carriers = link.modulation()->carriers();
  if (harmless && (carriers.is_plain() || carriers.orthogonal()) && link.options().timing == Timing::ideal) {
    require(report.tally.bit_errors == 0 && report.tally.intact(), "a clean channel delivers the message");
  }
}

}  // namespace linklab::fuzz
