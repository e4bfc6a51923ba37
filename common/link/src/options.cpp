#include "linklab/link/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "linklab/core/errors.hpp"
#include "linklab/core/numbers.hpp"
#include "linklab/core/text.hpp"
#include "linklab/link/limits.hpp"

namespace linklab {
namespace {

template <class Options>
struct OptionRow {
  OptionInfo info;
  std::function<void(Options&, const std::string& flag, std::string_view text)> set;
  std::function<std::string(const Options&)> get = {};
  std::function<std::string(const Options&)> impairment = {};  // in words; empty while it does nothing
};

using LinkRow = OptionRow<LinkOptions>;
using ChannelRow = OptionRow<ChannelOptions>;

// Room for the longest path. Cutting a spec into its schemes takes more than linear time, and a peer may send one.
constexpr std::size_t max_spec_bytes = 8192;

LinkRow scheme_row(OptionInfo info, std::string LinkOptions::*field) {
  const auto set = [=](LinkOptions& options, const std::string& flag, std::string_view text) {
    if (text.size() > max_spec_bytes) {
      throw UsageError(fmt::format("{} has {} bytes; the limit is {}", flag, text.size(), max_spec_bytes));
    }
    options.*field = trimmed(text);
  };
  return {info, set, [=](const LinkOptions& options) { return options.*field; }};
}

// The value's name lists the two words, in the order of the enumeration.
template <class Choice>
LinkRow choice_row(OptionInfo info, Choice LinkOptions::*field) {
  const auto words = split(info.value_name, '|');
  const auto set = [=](LinkOptions& options, const std::string& flag, std::string_view text) {
    const auto word = std::ranges::find(words, lower_case(trimmed(text)));
    if (word == words.end())
      throw UsageError(fmt::format("{} must be {} or {}, not {}", flag, words[0], words[1], in_quotes(text)));
    options.*field = static_cast<Choice>(word - words.begin());
  };
  return {info, set,
          [=](const LinkOptions& options) { return std::string(words.at(static_cast<std::size_t>(options.*field))); }};
}

LinkRow count_row(OptionInfo info, std::size_t LinkOptions::*field, std::uint64_t max) {
  const auto set = [=](LinkOptions& options, const std::string& flag, std::string_view text) {
    options.*field = parse_whole(flag, text, 1, max);
  };
  return {info, set, [=](const LinkOptions& options) { return std::to_string(options.*field); }};
}

template <class Options>
OptionRow<Options> real_row(OptionInfo info, double Options::*field, double min, double max) {
  const auto set = [=](Options& options, const std::string& flag, std::string_view text) {
    options.*field = parse_real(flag, text, min, max);
  };
  return {info, set, [=](const Options& options) { return format_real(options.*field); }};
}

ChannelRow impairment_row(OptionInfo info, double ChannelOptions::*field, double min, double max) {
  ChannelRow row = real_row(info, field, min, max);
  row.impairment = [=](const ChannelOptions& options) {
    return options.*field == ChannelOptions().*field ? "" : fmt::format("{} {}", info.name, options.*field);
  };
  return row;
}

ChannelRow noise_row(OptionInfo info, NoiseLevel::Unit unit, double min, double max) {
  return {
      info,
      [=](ChannelOptions& options, const std::string& flag, std::string_view text) {
        options.noise = {unit, parse_real(flag, text, min, max)};
      },
      [=](const ChannelOptions& options) { return format_real(options.noise.unit == unit ? options.noise.value : 0); }};
}

ChannelRow positions_row(OptionInfo info, std::vector<std::uint64_t> ChannelOptions::*field) {
  const auto set = [=](ChannelOptions& options, const std::string& flag, std::string_view text) {
    if (trimmed(text).empty()) return;
    const auto items = split(text, ',');
    if (items.size() > limits::listed_positions) {
      throw UsageError(
          fmt::format("{} lists {} positions; the limit is {}", flag, items.size(), limits::listed_positions));
    }
    for (const std::string_view item : items) {
      (options.*field).push_back(parse_whole("each position in " + flag, item, 0, limits::single_burst_chips));
    }
  };
  const auto words = [=](const ChannelOptions& options) {
    const auto all = std::span(options.*field), first = at_most(all, 6);
    if (all.empty()) return std::string();
    return fmt::format("{} {}{}", info.name, fmt::join(first, ","),
                       first.size() < all.size() ? fmt::format(" and {} more", all.size() - first.size()) : "");
  };
  return {.info = info, .set = set, .impairment = words};
}

const std::vector<LinkRow>& link_rows() {
  static const std::vector<LinkRow> rows = {
      scheme_row({"framing", "SCHEME", "How frames are marked out."}, &LinkOptions::framing),
      scheme_row({"edc", "SCHEME[+...]", "At most one detector, then any correctors, joined by +."}, &LinkOptions::edc),
      choice_row({"check-position", "outside|inside", "Check the whole frame, or the payload before it is framed."},
                 &LinkOptions::check_position),
      choice_row({"corrector-position", "outside|inside", "Code the whole burst, or each payload before it is framed."},
                 &LinkOptions::corrector_position),
      scheme_row({"scrambler", "SCHEME", "Whitens the bits before the line code."}, &LinkOptions::scrambler),
      scheme_row({"line-code", "SCHEME", "Turns bits into chips."}, &LinkOptions::line_code),
      scheme_row({"modulation", "SCHEME", "Puts the chips on a carrier."}, &LinkOptions::modulation),
      count_row({"samples-per-symbol", "N", "Samples in a symbol, or in a chip without a carrier."},
                &LinkOptions::samples_per_symbol, limits::samples_per_symbol),
      real_row({"symbol-rate", "RATE", "Symbols a second. It sets time axes and a sound file's rate."},
               &LinkOptions::symbol_rate, 1e-3, 1e15),
      count_row({"max-payload", "BYTES", "The most message bytes in a frame."}, &LinkOptions::max_payload,
                limits::max_payload),
      count_row({"frames-per-burst", "N", "Frames sent back to back. Every stage starts afresh at each burst."},
                &LinkOptions::frames_per_burst, limits::burst_chips / 8),
      choice_row({"timing", "ideal|recover", "Be told the clock and the levels, or find them in the signal."},
                 &LinkOptions::timing),
  };
  return rows;
}

const std::vector<ChannelRow>& channel_rows() {
  static const std::vector<ChannelRow> rows = {
      noise_row({"sigma", "VOLTS", "The noise's standard deviation in each sample."}, NoiseLevel::sigma, 0, 1e9),
      noise_row({"ebn0", "DB", "The noise level, as Eb/N0."}, NoiseLevel::ebn0_db, -100, 300),
      noise_row({"snr", "DB", "The noise level, as signal power over sigma squared."}, NoiseLevel::snr_db, -100, 300),
      impairment_row({"noise-mean", "VOLTS", "Added to every sample."}, &ChannelOptions::noise_mean, -1e9, 1e9),
      {{"invert", "", "Swap the wires: every sample changes sign."},
       [](ChannelOptions& options, const std::string& flag, std::string_view text) {
         options.invert = parse_flag(flag, text);
       },
       {},
       [](const ChannelOptions& options) { return options.invert ? "invert" : ""; }},
      positions_row({"flip", "I,J,...", "Invert these bits of the first burst, from 0, after the line decoder."},
                    &ChannelOptions::flips),
      impairment_row({"flip-rate", "P", "Invert each bit with this probability, after the line decoder."},
                     &ChannelOptions::flip_rate, 0, 1),
      positions_row({"flip-chips", "I,J,...", "Damage these chips of the first burst, before the line decoder."},
                    &ChannelOptions::flip_chips),
      positions_row({"drop-chips", "I,J,...", "Remove these chips of the first burst, before the line decoder."},
                    &ChannelOptions::drop_chips),
      impairment_row({"gain", "FACTOR", "Multiplies the signal, but not the noise."}, &ChannelOptions::gain, 1e-6, 1e6),
      impairment_row(
          {"bandwidth", "RATES", "The corner of a first-order low-pass filter, in symbol rates; 0 for none."},
          &ChannelOptions::bandwidth, 0, 1e6),
      impairment_row(
          {"ac-coupling", "RATES", "The corner of a first-order high-pass filter, in symbol rates, such as 0.01."},
          &ChannelOptions::ac_coupling, 0, 10),
      impairment_row({"delay", "SYMBOLS", "Delays each burst. The receiver is not told by how much."},
                     &ChannelOptions::delay, 0, limits::delay_symbols),
      impairment_row({"clock-ppm", "PPM", "By how many parts in a million the transmitter's clock is fast."},
                     &ChannelOptions::clock_ppm, -1e5, 1e5),
      impairment_row({"jitter", "SYMBOLS", "The standard deviation of each symbol's start."}, &ChannelOptions::jitter,
                     0, 0.25),
      impairment_row(
          {"burst-rate", "P", "The chance for each bit that a burst of errors begins, after the line decoder."},
          &ChannelOptions::burst_rate, 0, 1),
      impairment_row({"burst-length", "BITS", "The mean length of such a burst (16)."}, &ChannelOptions::burst_length,
                     1, 1e9),
      impairment_row({"burst-flip-rate", "P", "The chance that a bit within such a burst is inverted (0.5)."},
                     &ChannelOptions::burst_flip_rate, 0, 1),
      {{"seed", "N", "Makes the noise repeatable. Without it, one is drawn and reported."},
       [](ChannelOptions& options, const std::string& flag, std::string_view text) {
         options.seed = parse_whole(flag, text, 0, std::numeric_limits<std::uint64_t>::max());
       }},
  };
  return rows;
}

template <class Options>
std::vector<OptionInfo> infos_of(const std::vector<OptionRow<Options>>& rows) {
  std::vector<OptionInfo> infos;
  infos.reserve(rows.size());
  for (const auto& row : rows) infos.push_back(row.info);
  return infos;
}

template <class Options>
Options apply_settings(const std::vector<OptionRow<Options>>& rows, const Settings& settings, Options options) {
  for (const auto& setting : settings) {
    const auto row = std::ranges::find_if(rows, [&](const auto& known) { return known.info.name == setting.first; });
    if (row == rows.end()) {
      std::vector<std::string> names;
      for (const auto& known : rows) names.emplace_back(known.info.name);
      throw UsageError(fmt::format("unknown option {}. {}", in_quotes(setting.first), suggest(setting.first, names)));
    }
    row->set(options, "--" + setting.first, setting.second);
  }
  return options;
}

std::vector<std::string> noise_levels_in(const Settings& settings) {
  std::vector<std::string> levels;
  for (const char* name : {"sigma", "ebn0", "snr"}) {
    if (settings.contains(name)) levels.emplace_back(name);
  }
  return levels;
}

}  // namespace

LinkOptions LinkOptions::bare() {
  return {.framing = "none", .edc = "none", .line_code = "none", .modulation = "none"};
}

bool distorts(const ChannelOptions& channel) {
  return channel.bandwidth > 0 || channel.ac_coupling > 0 || channel.delay > 0 || channel.clock_ppm != 0 ||
         channel.jitter > 0;
}

bool only_adds_noise(const ChannelOptions& channel) {
  return !distorts(channel) && channel.gain == 1 && channel.burst_rate == 0 && channel.noise_mean == 0 &&
         !channel.invert && channel.flips.empty() && channel.flip_chips.empty() && channel.drop_chips.empty();
}

std::vector<std::string> impairment_words(const ChannelOptions& channel) {
  std::vector<std::string> all;
  for (const ChannelRow& row : channel_rows()) {
    if (std::string words = row.impairment ? row.impairment(channel) : ""; !words.empty())
      all.push_back(std::move(words));
  }
  return all;
}

std::vector<OptionInfo> link_option_list() { return infos_of(link_rows()); }

std::vector<OptionInfo> channel_option_list() { return infos_of(channel_rows()); }

LinkOptions parse_link_options(const Settings& settings, LinkOptions defaults) {
  return apply_settings(link_rows(), settings, std::move(defaults));
}

ChannelOptions parse_channel_options(const Settings& settings) {
  if (const auto levels = noise_levels_in(settings); levels.size() > 1) {
    throw UsageError(fmt::format("--{} each set the noise level; give only one of --sigma, --ebn0 and --snr",
                                 fmt::join(levels, " and --")));
  }
  return apply_settings(channel_rows(), settings, ChannelOptions{});
}

void check_channel_options(const ChannelOptions& options) {
  ChannelOptions unused;
  for (const ChannelRow& row : channel_rows()) {
    if (row.get) row.set(unused, fmt::format("--{}", row.info.name), row.get(options));
  }
}

Settings to_settings(const LinkOptions& options) {
  Settings settings;
  for (const LinkRow& row : link_rows()) settings.emplace(row.info.name, row.get(options));
  return settings;
}

Settings overlay(Settings base, const Settings& winner) {
  if (!noise_levels_in(winner).empty()) {
    for (const std::string& level : noise_levels_in(base)) base.erase(level);
  }
  for (const auto& [name, value] : winner) base[name] = value;
  return base;
}

}  // namespace linklab
