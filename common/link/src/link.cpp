#include "linklab/link/link.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "linklab/core/arq.hpp"
#include "linklab/core/detector.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/framing.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/limits.hpp"
#include "linklab/link/link_facts.hpp"
#include "linklab/link/option_table.hpp"
#include "linklab/phy/modem.hpp"
#include "linklab/phy/simd.hpp"
#include "linklab/text/text.hpp"
#include "tx/margins.hpp"

namespace linklab {

// CMake writes these, from the files in each library's scheme folders.
void add_coding_schemes(Registry& registry);
void add_datalink_schemes(Registry& registry);
void add_phy_schemes(Registry& registry);
void add_channel_schemes(Registry& registry);

namespace {

bool is_none(std::string_view spec) { return lower_case(trimmed(spec)) == "none"; }

}  // namespace

const Registry& builtin_registry() {
  static const Registry registry = [] {
    Registry all;
    add_coding_schemes(all);
    add_datalink_schemes(all);
    add_phy_schemes(all);
    add_channel_schemes(all);
    return all;
  }();
  return registry;
}

std::vector<std::string> paths_named_by(const LinkOptions& options, const Registry& registry) {
  std::vector<std::string> paths;
  for (const auto& [option, specs] : to_settings(options)) {
    for (const std::string_view path : registry.paths_in(option, specs)) paths.emplace_back(path);
  }
  return paths;
}

Link::Link(LinkOptions options, const Registry& registry)
    : options_(std::move(options)), is_builtin_(&registry == &builtin_registry()) {
  simd::current();               // so that LINKLAB_SIMD applies before any kernel runs
  check_link_options(options_);  // a program may have set the fields itself
  if (options_.max_payload * options_.frames_per_burst * 8 > limits::burst_chips && !options_.single_burst) {
    throw OptionError(
        "frames-per-burst",
        fmt::format("a burst may have at most {} chips, so --max-payload times --frames-per-burst must be below {}",
                    limits::burst_chips, limits::burst_chips / 8));
  }

  Surroundings surroundings{.samples_per_symbol = options_.samples_per_symbol,
                            .files = &options_.files,
                            .symbol_rate = options_.symbol_rate,
                            .scored = !options_.single_burst};
  if (!is_none(options_.arq)) arq_ = registry.make<Arq>(options_.arq, surroundings);
  framing_ = registry.make<Framing>(options_.framing, surroundings);
  if (framing_->traits().closed_by_signal) options_.frames_per_burst = 1;
  for_option("edc", [&] { choose_edc(registry, surroundings); });
  if (!is_none(options_.scrambler)) scrambler_ = registry.make<Scrambler>(options_.scrambler, surroundings);
  // Control symbols take the place of preamble, so the frame must reach the line code as it is.
  surroundings.packets =
      framing_->traits().rest == FramingTraits::Rest::silent && !scrambler_ && !has_outer_correctors(*this);
  surroundings.soft_output =
      (wants_soft_values(*this) || (arq_ && arq_->combine)) && !(scrambler_ && scrambler_->hardens());
  if (!is_none(options_.line_code)) line_code_ = registry.make_line_code(options_.line_code, surroundings);
  surroundings.alphabet = alphabet();
  choose_modem(registry, surroundings);

  options_.framing = framing_.spec;
  options_.scrambler = scrambler_.spec;
  options_.line_code = line_code_.spec;
  options_.modulation = modulation_.spec;
  options_.arq = arq_.spec;
  if (arq_) check_arq();
  for_option("timing", [this] { check_timing(); });
  checks_inside_ = options_.check_position == Position::inside || corrects_inside() ||
                   framing_->traits().check_inside || (detector_ && detector_->traits().row_bits > 0);
}

void Link::choose_modem(const Registry& registry, Surroundings surroundings) {
  // A registry that a program made from nothing may lack the rectangle.
  if (is_none(options_.pulse)) options_.pulse = LinkOptions().pulse;
  if (options_.pulse != LinkOptions().pulse) {
    const auto pulse = registry.make<PulseShape>(options_.pulse, surroundings);
    options_.pulse = pulse.spec;
    if (!pulse->is_rectangle()) surroundings.pulse = pulse.scheme;
  }
  surroundings.iq = options_.iq;
  modulation_ = registry.make<Modulation>(options_.modulation, surroundings);
  if (!is_none(options_.equaliser)) equaliser_ = registry.make<Equaliser>(options_.equaliser, surroundings);
  options_.equaliser = equaliser_.spec;
  if (equaliser_ && modulation_->carriers().has_several_tones()) {
    throw OptionError("equaliser", fmt::format("an equaliser works on one carrier, and {} has several tones; leave out "
                                               "--equaliser",
                                               printable(modulation_.spec)));
  }
}

void Link::check_timing() const {
  if (options_.timing == Timing::ideal) return;
  const Carriers& carriers = modulation_->carriers();
  const double length = nominal_samples_per_symbol(options_), highest = std::ranges::max(carriers.tones);
  const double least = carriers.iq ? std::max(2 * (highest - carriers.centre()), 1.0) : std::max(2 * highest, 2.0);
  const double most = recovers_levels(*this) ? 1e6 : ModemSettings::most_samples_per_symbol;
  if (length < least || length > most) {
    throw UsageError(
        fmt::format("--timing recover needs at least {:g} samples in a symbol, and at most {}; this signal has {:g}. "
                    "Check the two rates.",
                    least, recovers_levels(*this) ? "a million" : fmt::to_string(most), length));
  }
}

void Link::check_arq() const {
  if (options_.single_burst) throw OptionError("arq", "a single burst has no way back, so it cannot have --arq");
  if (arq_->window.value_or(1) * options_.max_payload <= limits::window_bytes) return;
  throw OptionError("arq", fmt::format("a window may hold {} MiB, so with --max-payload {} it has at most {} frames",
                                       limits::window_bytes >> 20, options_.max_payload,
                                       limits::window_bytes / options_.max_payload));
}

void Link::choose_edc(const Registry& registry, const Surroundings& surroundings) {
  std::vector<std::string> specs;
  for (const std::string_view spec : registry.split_specs("edc", options_.edc, '+')) {
    if (is_none(spec)) continue;
    const SchemeInfo& scheme = registry.find("edc", spec);
    if (scheme.kind == SchemeKind::corrector) {
      if (correctors_.size() == limits::correctors) {
        throw UsageError(fmt::format("--edc takes at most {} correctors", limits::correctors));
      }
      specs.push_back(correctors_.emplace_back(registry.make<Corrector>(spec, surroundings)).spec);
    } else if (specs.empty()) {
      detector_ = registry.make<Detector>(spec, surroundings);
      specs.push_back(detector_.spec);
    } else {
      throw UsageError(
          fmt::format("--edc takes at most one detector, before any correctors, as in crc32+hamming74; "
                      "here the detector {} follows {}",
                      scheme.name, specs.back()));
    }
  }
  options_.edc = specs.empty() ? "none" : fmt::to_string(fmt::join(specs, "+"));
}

bool Link::at_baseband() const { return modulation_->carriers().baseband; }

bool Link::has_framing() const { return framing_->traits().marks_frames; }

std::vector<std::string> Link::warnings() const {
  std::string hardener = equaliser_ && equaliser_->hardens() ? equaliser_.spec : "";
  if (line_code_ && line_code_->hardens()) hardener = line_code_.spec;
  if (scrambler_ && scrambler_->hardens()) hardener = scrambler_.spec;
  std::vector<std::string> found;
  for (std::size_t index = correctors_.size(); index-- > 0;) {
    const Chosen<Corrector>& corrector = correctors_[index];
    if (corrector->uses_soft_values() && !hardener.empty())
      found.push_back(fmt::format("{} gets only hard bits from {}, so it corrects fewer errors than with soft values",
                                  corrector.spec, printable(hardener)));
    if (corrector->failure_bits() == std::numeric_limits<unsigned>::max())
      found.push_back(
          corrector.spec +
          " is catastrophic: a few errors can spoil the rest of a burst. Its generators must share no factor");
    if (corrector->hardens()) hardener = corrector.spec;
  }
  return found;
}

std::size_t Link::frame_payload_bits() const {
  return options_.single_burst && !has_framing() ? burst_payload_bits() : 8 * options_.max_payload + header_bits();
}

std::size_t Link::burst_payload_bits() const {
  return options_.single_burst ? limits::single_burst_chips
                               : (8 * options_.max_payload + header_bits()) * options_.frames_per_burst;
}

std::uint64_t Link::coded_size(std::uint64_t bits) const {
  // Far past every limit, and still far from overflow.
  constexpr std::uint64_t ceiling = std::uint64_t{1} << 48;
  for (const auto& corrector : correctors_) bits = std::min(corrector->coded_size(bits), ceiling);
  return bits;
}

std::size_t Link::content_size(std::size_t payload_bits) const {
  std::size_t size = payload_bits;
  if (detector_ && checks_inside()) size += detector_->check_size(size);
  if (corrects_inside()) size = coded_size(size);
  return needs_whole_bytes() ? round_up(size, 8) : size;
}

std::size_t Link::payload_size(std::size_t content_bits) const {
  const std::size_t unit = needs_whole_bytes() ? 8 : 1;
  return unit *
         longest_within(content_bits / unit, [&](std::uint64_t units) { return content_size(units * unit) / unit; });
}

bool Link::needs_whole_bytes() const { return framing_->traits().whole_bytes || corrects_inside(); }

void Link::require_whole_bytes(std::size_t message_bits) const {
  if (message_bits % 8 == 0 || !needs_whole_bytes()) return;
  std::vector<std::string> causes, cures;
  if (framing_->traits().whole_bytes) {
    causes.push_back("--framing " + framing_.spec);
    cures.emplace_back("--framing bit-stuffing:pad=false (or none)");
  }
  if (corrects_inside()) {
    causes.emplace_back("--corrector-position inside");
    cures.emplace_back("--corrector-position outside");
  }
  throw UsageError(
      fmt::format("the message has {} bits, but it needs whole bytes for {}. Give a multiple of 8 bits, or use {}.",
                  message_bits, fmt::join(causes, " and "), fmt::join(cures, " and ")));
}

std::uint64_t Link::max_burst_chips() const {
  return options_.single_burst ? limits::single_burst_chips : limits::burst_chips;
}

std::uint64_t Link::sample_count(std::uint64_t chip_values) const {
  const Carriers& carriers = modulation_->carriers();
  const std::size_t around = margins_of(*this).symbols() + carriers.tail_symbols;
  return (divide_up(chip_values, modulation_->constellation().bits_per_symbol) + around) * carriers.values_per_symbol();
}

}  // namespace linklab
