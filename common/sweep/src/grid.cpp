#include "linklab/sweep/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "linklab/core/errors.hpp"
#include "linklab/core/random_key.hpp"
#include "linklab/link/energy.hpp"
#include "linklab/link/link_facts.hpp"
#include "linklab/link/presets.hpp"
#include "linklab/link/theory.hpp"
#include "linklab/link/warnings.hpp"
#include "linklab/sweep/option_table.hpp"
#include "linklab/sweep/runners.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"
#include "protocol_list.hpp"

namespace linklab {
namespace {

void limit_points(std::size_t points, const std::string& option) {
  if (points <= max_grid_points) return;
  throw OptionError(option, fmt::format("the lists multiply out to {} points or more. A sweep has at most {}.", points,
                                        max_grid_points));
}

// The letter keeps a spreadsheet from taking it for a number.
std::string fingerprint_text(std::string_view text) { return fmt::format("x{:016x}", fingerprint(text)); }

// With a preset written out. A name that was passed over would give plausible rates for the wrong link.
Settings checked_settings(Settings settings) {
  std::vector<std::string> names = {"preset"};
  for (const auto table : {link_option_table(), channel_option_table(), sweep_option_table()}) {
    for (const OptionSpec& option : table) names.push_back(option.name);
  }
  for (const auto& [name, value] : settings) {
    if (std::ranges::count(names, name) == 0) refuse_unknown_option(name, names);
  }
  const auto preset = settings.extract("preset");
  return preset ? overlay(preset_called(preset.mapped()).settings, settings) : settings;
}

StopRule parse_stop_rule(const Settings& settings, Engine engine) {
  StopRule rule;
  for (const OptionSpec& option : sweep_option_table()) {
    if (!option.is_number() || !settings.contains(option.name)) continue;
    const OptionValue value = option.parse(settings.at(option.name));
    if (option.name == "max-errors") rule.max_errors = std::get<std::uint64_t>(value);
    if (option.name == "max-bits") rule.max_bits = std::get<std::uint64_t>(value);
    if (option.name == "max-seconds") rule.max_seconds = std::get<double>(value);
    if (option.name == "precision") rule.precision = std::get<double>(value);
  }
  if (settings.contains("precision") && engine != Engine::rare)
    throw OptionError("precision",
                      "--precision is for --engine rare. The other engines stop at --max-errors or --max-bits.");
  return rule;
}

std::vector<std::string> listed_values(const Registry& registry, const OptionSpec& option, std::string_view text) {
  auto values = option.type == OptionSpec::scheme ? registry.split_specs(option.name, text, ',') : split(text, ',');
  if (std::ranges::any_of(values, [](std::string_view value) { return trimmed(value).empty(); })) {
    throw OptionError(option.name, fmt::format("--{}: {} has an empty item. Put one comma between values.", option.name,
                                               in_quotes(text)));
  }
  if (option.name == "arq") return listed_protocols(registry, text);
  return {values.begin(), values.end()};
}

bool names_a_line(const Settings& settings) {
  const auto is_named = [&](const OptionSpec& option) {
    return option.group == OptionSpec::arq && settings.contains(option.name);
  };
  return std::ranges::any_of(link_option_table(), is_named) || std::ranges::any_of(channel_option_table(), is_named);
}

// Without random damage, a channel either spoils frames all the time or, as far as anyone would wait, never.
bool spoils_frames_without_noise(const PointSimulation& point) {
  const ChannelOptions& channel = point.channel();
  if (channel.flip_rate > 0 || channel.burst_rate * channel.burst_flip_rate > 0) return true;
  if (only_adds_noise(channel)) return false;
  constexpr std::uint64_t trial_bits = 1 << 16;
  const Range after_the_listed_flips = range_at(1, divide_up(trial_bits, point.link().burst_payload_bits()));
  return make_counting_runner(point, link_energy(point.link()))->run(after_the_listed_flips).tally.frames_lost() > 0;
}

void refuse_endless(const PointSimulation& point, const StopRule& rule, double sigma) {
  if (point.max_bits(rule) > 0 || rule.max_seconds > 0 || point.engine() == Engine::rare) return;
  const auto refuse = [](std::string_view why) {
    throw UsageError(
        fmt::format("with --max-bits 0 it would never end, since {}. Give --max-bits or --max-seconds.", why));
  };
  if (rule.max_errors == 0) refuse("--max-errors is 0 too");
  if (sigma == 0 && point.in_time()) return;
  if (point.channel().frame_loss > 0) return;
  if (sigma == 0 && !spoils_frames_without_noise(point)) refuse("there is no noise, and nothing else spoils a frame");
  constexpr double years_of_bits = 1e17;
  const auto rate = exact_error_rate(point.link(), point.channel(), sigma);
  if (rate && *rate * years_of_bits < static_cast<double>(rule.max_errors))
    refuse("errors are too rare to count (--engine rare estimates them)");
}

std::optional<double> finite_or_missing(double number) {
  return std::isfinite(number) ? std::optional(number) : std::nullopt;
}

void add_line_results(const ArqReport& line, const PointResult& result, Record& record) {
  if (line.window > 0) {
    record.window = line.window;
    record.seq_bits = line.seq_bits;
    record.timeout = line.timeout;
  }
  record.transmissions = line.transmissions;
  record.retransmissions = line.retransmissions;
  record.timeouts = line.timeouts;
  record.duplicates = line.duplicates;
  record.gave_up = line.gave_up;
  record.frame_seconds = line.frame_seconds;
  record.elapsed = line.elapsed;
  record.utilisation = line.utilisation;
  record.utilisation_theory = line.utilisation_theory;
  record.throughput = line.throughput;
  record.utilisation_low = result.utilisation_low;
  record.utilisation_high = result.utilisation_high;
  if (line.utilisation == 0) return;
  record.throughput_low = line.throughput * result.utilisation_low / line.utilisation;
  record.throughput_high = line.throughput * result.utilisation_high / line.utilisation;
}

std::string shown_value(const Field& field) { return field.text().empty() ? "empty" : in_quotes(field.text()); }

// The first way in which a saved point is not the planned one, or nothing.
std::string difference_from_plan(const Record& saved, const Record& planned) {
  const auto theirs = fields_of(saved), ours = fields_of(planned);
  for (std::size_t i = 0; i < ours.size(); ++i) {
    // The noise level that was asked for comes back exactly. Those derived from it need not.
    const std::string& name = ours[i].name;
    if ((ours[i].measured && name != planned.level) || theirs[i].text() == ours[i].text()) continue;
    if (name == "tables") return "a table that the link names has other contents now";
    if (name == "grid") return "its grid has other links, levels or tables";
    return fmt::format("in point {}, its {} is {}, and this sweep's is {}", saved.point, name, shown_value(theirs[i]),
                       shown_value(ours[i]));
  }
  return "";
}

}  // namespace

Grid::Grid(const Settings& settings, std::uint64_t default_seed, const FileLoader& load, Registry registry)
    : registry_(std::move(registry)),
      seed_(default_seed),
      engine_(settings.contains("engine") ? parse_engine(settings.at("engine")) : Engine::automatic),
      rule_(parse_stop_rule(settings, engine_)),
      in_time_(names_a_line(settings)) {
  const Settings checked = checked_settings(settings);
  choose_channels(checked);
  choose_links(checked, load);

  std::string description;
  for (std::size_t point = 0; point < size(); ++point) {
    const Record& planned = plans_.emplace_back(checked_plan(point));
    // An option at its default adds nothing, so that a later release with more options can resume the sweep.
    static const Settings defaults = to_settings(LinkOptions::bare());
    for (const auto& [name, value] : planned.link) {
      if (value != defaults.at(name)) description += fmt::format("{}={} ", name, value);
    }
    for (const auto& [name, value] : channel_settings(point)) {
      if (varies(name) || is_level(*std::ranges::find(channel_option_table(), name, &OptionSpec::name)))
        description += fmt::format("{}={} ", name, value);
    }
    description += planned.tables + '\n';
  }
  const std::string grid = fingerprint_text(description);
  for (Record& planned : plans_) planned.grid = grid;
}

void Grid::choose_channels(const Settings& settings) {
  struct List {
    const OptionSpec* option;
    std::vector<double> values;
  };
  std::vector<List> lists;
  Settings first = settings_among(settings, channel_option_table());
  if (first.contains("first-burst"))
    throw OptionError("first-burst", "a sweep numbers its own bursts, so leave out --first-burst");
  const auto has_list = [&](const OptionSpec& option) { return is_sweepable(option) && first.contains(option.name); };
  // A line in time has results even if nothing harms it.
  if (in_time_ && std::ranges::none_of(channel_option_table(), has_list)) first["propagation"] = "0";
  for (const OptionSpec& option : channel_option_table()) {
    if (!has_list(option)) continue;
    lists.push_back({&option, parse_level_list("--" + option.name, first[option.name])});
    first[option.name] = format_real(lists.back().values.front());
    if (lists.back().values.size() > 1) varied_.push_back(option.name);
  }
  // The level is the first option with several values, and the noise and the flip rate come first.
  std::ranges::stable_sort(
      lists, {}, [](const List& list) { return std::pair(list.values.size() == 1, !is_level(*list.option)); });
  if (lists.empty() || (varied_.empty() && !is_level(*lists.front().option) && !in_time_))
    throw UsageError(
        "a sweep needs a level, such as --ebn0 0:1:12, or a range of another channel option, such as --jitter "
        "0:0.05:0.2");
  level_option_ = lists.front().option->name;
  if (lists.front().option->group == OptionSpec::cable &&
      std::ranges::none_of(lists, [](const List& list) { return is_level(*list.option); }))
    warnings_.insert("there is no noise, so there may be no errors to draw; add some, as with --ebn0 6");
  curve_size_ = lists.front().values.size();

  std::vector<std::pair<std::string, std::vector<std::string>>> word_lists;
  for (const OptionSpec& option : channel_option_table()) {
    if ((option.type != OptionSpec::choice && option.type != OptionSpec::text) || !first.contains(option.name))
      continue;
    std::vector<std::string>& words = word_lists.emplace_back(option.name, std::vector<std::string>()).second;
    for (const std::string& text : listed_values(registry_, option, first[option.name])) {
      if (const auto word = value_text(option.parse(text)); std::ranges::count(words, word) == 0) words.push_back(word);
    }
    first[option.name] = words.front();
  }

  seed_ = parse_channel_options(first).seed.value_or(seed_);
  first["seed"] = std::to_string(seed_);
  channels_ = {first};
  for (const auto& [option, values] : lists) {
    limit_points(channels_.size() * values.size(), option->name);
    const std::vector<Settings> before = std::exchange(channels_, {});
    for (const double value : values) {
      for (const Settings& channel : before) channels_.emplace_back(channel)[option->name] = format_real(value);
    }
  }
  for (const auto& [option, words] : word_lists) {
    if (words.size() > 1) varied_.push_back(option);
    limit_points(channels_.size() * words.size(), option);
    const std::vector<Settings> before = std::exchange(channels_, {});
    for (const std::string& word : words) {
      for (const Settings& channel : before) channels_.emplace_back(channel)[option] = word;
    }
  }
}

bool Grid::varies(const std::string& channel_option) const { return std::ranges::count(varied_, channel_option) > 0; }

void Grid::choose_links(const Settings& settings, const FileLoader& load) {
  std::vector<Settings> choices(1);
  for (const OptionSpec& option : link_option_table()) {
    const auto given = settings.find(option.name);
    if (given == settings.end()) continue;
    const auto values = listed_values(registry_, option, given->second);
    limit_points(choices.size() * values.size() * channels_.size(), option.name);
    for (Settings& choice : std::exchange(choices, {})) {
      for (const std::string& value : values) {
        choice[given->first] = value;
        choices.push_back(choice);
      }
    }
  }

  std::set<Settings> seen;  // under the schemes' own names, so that an alias is a repeat too
  for (const Settings& choice : choices) {
    LinkOptions link = parse_link_options(choice, LinkOptions::bare());
    for (const std::string& path : paths_named_by(link, registry_)) {
      if (load && !files_.contains(path)) files_.emplace(path, load(path));
    }
    if (seen.insert(to_settings(Link(with_files(link), registry_).options())).second) links_.push_back(std::move(link));
  }
}

LinkOptions Grid::with_files(LinkOptions link) const {
  for (const std::string& path : paths_named_by(link, registry_)) {
    if (const auto file = files_.find(path); file != files_.end()) link.files.insert(*file);
  }
  return link;
}

Settings Grid::channel_settings(std::size_t point) const { return channels_[point % channels_.size()]; }

PointSimulation Grid::simulation(std::size_t point) const {
  return {with_files(links_.at(point / channels_.size())), parse_channel_options(channel_settings(point)), engine_,
          registry_, in_time_};
}

void Grid::note_warnings(const PointSimulation& point) {
  for (const std::string& warning : warnings_for(point.link(), point.channel())) warnings_.insert(warning);
  if (has_inner_correctors(point.link()))
    warnings_.insert("with --corrector-position inside, ber counts the bits before they are corrected, so compare fer");
}

Record Grid::checked_plan(std::size_t point) {
  const PointSimulation checked = simulation(point);
  note_warnings(checked);
  const Energy energy = link_energy(checked.link());
  const NoiseLevel noise = checked.channel().noise;
  try {
    refuse_endless(checked, rule_, energy.sigma(noise));
  } catch (const UsageError& error) {
    throw OptionError(level_option_, fmt::format("the point at --{} {}: {}", level_option_,
                                                 channel_settings(point).at(level_option_), error.what()));
  }
  const bool rare = checked.engine() == Engine::rare;
  Record planned{.link = to_settings(checked.link().options()),
                 .channel = channel_settings(point),
                 .level = std::ranges::find(channel_option_table(), level_option_, &OptionSpec::name)->column(),
                 .ebn0_db = finite_or_missing(energy.ebn0_db(noise)),
                 .snr_db = finite_or_missing(energy.snr_db(noise)),
                 .sigma = energy.sigma(noise),
                 .flip_rate = checked.channel().flip_rate,
                 .engine = std::string(engine_name(checked.engine())),
                 .seed = seed_,
                 .max_errors = rare ? std::nullopt : std::optional(rule_.max_errors),
                 .max_bits = checked.max_bits(rule_),
                 .max_seconds = rule_.max_seconds,
                 .precision = rare ? std::optional(rule_.precision) : std::nullopt,
                 .point = point + 1,
                 .esn0_db = finite_or_missing(energy.esn0_db(noise))};
  for (const OptionSpec& option : channel_option_table()) {
    if (is_level(option) || option.group == OptionSpec::seed) planned.channel.erase(option.name);
  }
  std::string tables;
  for (const auto& [path, contents] : checked.link().options().files) tables += fingerprint_text(contents);
  if (!tables.empty()) planned.tables = fingerprint_text(tables);
  return planned;
}

Record Grid::record(std::size_t point, const PointResult& result) const {
  Record record = plan(point);
  record.bits = result.tally.bits;
  record.bit_errors = result.tally.bit_errors;
  record.ber = result.ber;
  record.ber_low = result.ber_low;
  record.ber_high = result.ber_high;
  record.ber_theory = result.ber_theory;
  record.ber_raw = result.ber_raw;
  record.ser = result.ser;
  record.frames = result.tally.frames_sent;
  record.frame_errors = result.tally.frames_lost();
  record.fer = result.fer;
  record.fer_theory = result.fer_theory;
  if (result.engine != Engine::rare) record.frames_undetected = result.tally.frames_undetected;
  record.goodput = result.goodput;
  record.seconds = result.seconds;
  if (result.arq) add_line_results(*result.arq, result, record);
  return record;
}

void Grid::check_saved(const std::string& name, std::span<const Record> saved) const {
  std::set<std::uint64_t> seen;
  for (const Record& record : saved) {
    std::string difference;
    if (record.point == 0 || record.point > size()) {
      difference = fmt::format("it has a point {}, and this grid has points 1 to {}", record.point, size());
    } else if (!seen.insert(record.point).second) {
      difference = fmt::format("it has point {} twice", record.point);
    } else {
      difference = difference_from_plan(record, plan(record.point - 1));
    }
    if (!difference.empty())
      throw UsageError(fmt::format("{} is from another experiment: {}.", printable(name), difference));
  }
}

}  // namespace linklab
