#include "linklab/sweep/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "engines.hpp"
#include "fingerprint.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/numbers.hpp"
#include "linklab/core/text.hpp"
#include "linklab/link/energy.hpp"
#include "linklab/link/presets.hpp"
#include "linklab/link/theory.hpp"
#include "results_columns.hpp"

namespace linklab {
namespace {

constexpr std::uint64_t largest_count = 1'000'000'000'000'000'000;

// The letter keeps a spreadsheet from taking it for a number.
std::string fingerprint_text(std::string_view text) { return fmt::format("x{:016x}", fingerprint(text)); }

// With a preset written out. A name that was passed over would give plausible rates for the wrong link.
Settings checked_settings(Settings settings) {
  std::vector<std::string> names = {"preset"};
  for (const auto& options : {link_option_list(), channel_option_list(), sweep_option_list()}) {
    for (const OptionInfo& option : options) names.emplace_back(option.name);
  }
  for (const auto& [name, value] : settings) {
    if (std::ranges::count(names, name) == 0)
      throw UsageError(fmt::format("unknown option {}. {}", in_quotes(name), suggest(name, names)));
  }
  const auto preset = settings.extract("preset");
  return preset ? overlay(preset_called(preset.mapped()).settings, settings) : settings;
}

StopRule parse_stop_rule(const Settings& settings, Engine engine) {
  StopRule rule;
  for (const auto& [name, text] : settings) {
    if (name == "max-errors") rule.max_errors = parse_whole("--" + name, text, 0, largest_count);
    if (name == "max-bits") rule.max_bits = parse_whole("--" + name, text, 0, largest_count);
    if (name == "max-seconds") rule.max_seconds = parse_real("--" + name, text, 0, 1e9);
    if (name == "precision") rule.precision = parse_real("--" + name, text, 1e-4, 1);
  }
  if (settings.contains("precision") && engine != Engine::rare)
    throw UsageError("--precision is for --engine rare. The other engines stop at --max-errors or --max-bits.");
  return rule;
}

std::vector<std::string_view> listed_values(const Registry& registry, const OptionInfo& option, std::string_view text) {
  auto values =
      option.value_name.starts_with("SCHEME") ? registry.split_specs(option.name, text, ',') : split(text, ',');
  if (std::ranges::any_of(values, [](std::string_view value) { return trimmed(value).empty(); })) {
    throw UsageError(
        fmt::format("--{}: {} has an empty item. Put one comma between values.", option.name, in_quotes(text)));
  }
  return values;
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
  if (sigma == 0 && !spoils_frames_without_noise(point)) refuse("there is no noise, and nothing else spoils a frame");
  constexpr double years_of_bits = 1e17;
  const auto rate = exact_error_rate(point.link(), point.channel(), sigma);
  if (rate && *rate * years_of_bits < static_cast<double>(rule.max_errors))
    refuse("errors are too rare to count (--engine rare estimates them)");
}

std::optional<double> finite_or_missing(double number) {
  return std::isfinite(number) ? std::optional(number) : std::nullopt;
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

std::vector<OptionInfo> sweep_option_list() {
  return {
      {"engine", "NAME", "waveform, symbol or rare. auto is symbol where that is the same as waveform."},
      {"max-errors", "N", "End a point at this many frame errors; 0 is no limit."},
      {"max-bits", "N", "End a point at this many bits, such as 1e9; 0 is no limit. By default, some seconds' worth."},
      {"max-seconds", "S", "End a point after this long. Its counts then cannot be reproduced."},
      {"precision", "SHARE", "The rare engine ends a point once its 95% interval is this close to the estimate."}};
}

Grid::Grid(const Settings& settings, std::uint64_t default_seed, const FileLoader& load, Registry registry)
    : registry_(std::move(registry)),
      seed_(default_seed),
      engine_(settings.contains("engine") ? parse_engine(settings.at("engine")) : Engine::automatic),
      rule_(parse_stop_rule(settings, engine_)) {
  const Settings checked = checked_settings(settings);
  choose_levels(checked);
  seed_ = parse_channel_options(channel_).seed.value_or(default_seed);
  channel_["seed"] = std::to_string(seed_);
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
      if (std::ranges::count(level_options, name, &LevelOption::option) > 0)
        description += fmt::format("{}={} ", name, value);
    }
    description += planned.tables + '\n';
  }
  const std::string grid = fingerprint_text(description);
  for (Record& planned : plans_) planned.grid = grid;
}

void Grid::choose_levels(const Settings& settings) {
  for (const OptionInfo& option : channel_option_list()) {
    if (const auto given = settings.find(std::string(option.name)); given != settings.end()) channel_.insert(*given);
  }
  for (const LevelOption& candidate : level_options) {
    const std::string option(candidate.option);
    if (!channel_.contains(option)) continue;
    std::vector<double> levels = parse_level_list("--" + option, channel_[option]);
    channel_[option] = format_real(levels.front());
    if (levels.size() > 1 && levels_.size() > 1) {
      throw UsageError(
          fmt::format("--{} and --{} both have several values. A sweep varies one level.", level_option_, option));
    }
    if (levels.size() <= levels_.size()) continue;
    level_option_ = option;
    levels_ = std::move(levels);
  }
  if (levels_.empty())
    throw UsageError("a sweep needs a level: --ebn0, --snr, --sigma or --flip-rate, such as --ebn0 0:1:12");
}

void Grid::choose_links(const Settings& settings, const FileLoader& load) {
  std::vector<Settings> choices(1);
  for (const OptionInfo& option : link_option_list()) {
    const auto given = settings.find(std::string(option.name));
    if (given == settings.end()) continue;
    const auto values = listed_values(registry_, option, given->second);
    if (const std::size_t points = choices.size() * values.size() * levels_.size(); points > max_grid_points) {
      throw UsageError(
          fmt::format("the lists multiply out to {} points or more. A sweep has at most {}.", points, max_grid_points));
    }
    for (Settings& choice : std::exchange(choices, {})) {
      for (const std::string_view value : values) {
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

Settings Grid::channel_settings(std::size_t point) const {
  Settings channel = channel_;
  channel[level_option_] = format_real(levels_[point % curve_size()]);
  return channel;
}

PointSimulation Grid::simulation(std::size_t point) const {
  return {with_files(links_.at(point / curve_size())), parse_channel_options(channel_settings(point)), engine_,
          registry_};
}

Record Grid::checked_plan(std::size_t point) const {
  const PointSimulation checked = simulation(point);
  const Energy energy = link_energy(checked.link());
  const NoiseLevel noise = checked.channel().noise;
  try {
    refuse_endless(checked, rule_, energy.sigma(noise));
  } catch (const UsageError& error) {
    throw UsageError(
        fmt::format("the point at --{} {}: {}", level_option_, levels_[point % curve_size()], error.what()));
  }
  const bool rare = checked.engine() == Engine::rare;
  Record planned{.link = to_settings(checked.link().options()),
                 .channel = channel_,
                 .level = std::string(std::ranges::find(level_options, level_option_, &LevelOption::option)->column),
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
                 .point = point + 1};
  planned.channel.erase("seed");
  for (const LevelOption& level : level_options) planned.channel.erase(std::string(level.option));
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
  record.frames = result.tally.frames_sent;
  record.frame_errors = result.tally.frames_lost();
  record.fer = result.fer;
  if (result.engine != Engine::rare) record.frames_undetected = result.tally.frames_undetected;
  record.goodput = result.goodput;
  record.seconds = result.seconds;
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
