#include "linklab/sweep/point.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engines.hpp"
#include "linklab/channel/random.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/random_key.hpp"
#include "linklab/link/channel.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/sim/line.hpp"
#include "linklab/sweep/option_table.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

const std::vector<std::string>& engine_names() {
  return std::ranges::find(sweep_option_table(), "engine", &OptionSpec::name)->choices;
}

Engine settle_engine(Engine asked, const Link& link, const ChannelOptions& channel) {
  if (asked == Engine::waveform) return asked;
  const std::string why_not = asked == Engine::rare ? why_not_rare(link, channel) : why_not_symbols(link, channel);
  if (asked == Engine::automatic) return why_not.empty() ? Engine::symbol : Engine::waveform;
  if (why_not.empty()) return asked;
  throw OptionError("engine",
                    fmt::format("--engine {} cannot do this link: {}. With --engine auto, errors are counted.",
                                engine_name(asked), why_not));
}

// A hash of what tells points apart. It is fixed text, so that options added later leave old streams as they were.
std::uint64_t stream_of(const LinkOptions& link, const ChannelOptions& channel) {
  std::string text = fmt::format("{} {} {} {} {} {} {} {} {} {}", link.framing, link.edc, link.scrambler,
                                 link.line_code, link.modulation, link.max_payload, link.frames_per_burst,
                                 static_cast<int>(channel.noise.unit), channel.noise.value, channel.flip_rate);
  if (link.arq != "none" || channel.frame_loss > 0)
    text += fmt::format(" {} {} {} {}", link.arq, channel.propagation, channel.frame_loss, channel.ack_loss);
  const std::uint64_t hash = fingerprint(text);
  return (hash ^ hash >> 48) & ((std::uint64_t{1} << 48) - 1);
}

}  // namespace

std::string_view engine_name(Engine engine) { return engine_names().at(static_cast<std::size_t>(engine)); }

Engine parse_engine(std::string_view name) {
  const auto& names = engine_names();
  const auto found = std::ranges::find(names, lower_case(trimmed(name)));
  if (found == names.end())
    throw OptionError("engine", fmt::format("--engine cannot be {}. {}", in_quotes(name), suggest(name, names)));
  return static_cast<Engine>(found - names.begin());
}

Counts& Counts::operator+=(const Counts& other) {
  tally += other.tally;
  line += other.line;
  useful_squares += other.useful_squares;
  elapsed_squares += other.elapsed_squares;
  useful_by_elapsed += other.useful_by_elapsed;
  symbols += other.symbols;
  symbol_errors += other.symbol_errors;
  for (const auto sum : {&Weighted::bits, &Weighted::bit_errors, &Weighted::bit_error_squares,
                         &Weighted::raw_bit_errors, &Weighted::frame_errors}) {
    weighted.*sum += other.weighted.*sum;
  }
  return *this;
}

PointSimulation::PointSimulation(const LinkOptions& link, ChannelOptions channel, Engine engine,
                                 const Registry& registry, bool in_time)
    : link_(std::make_shared<Link>(link, registry)),
      channel_(std::move(channel)),
      engine_(settle_engine(engine, *link_, channel_)),
      stream_(stream_of(link_->options(), channel_)),
      in_time_(in_time || runs_in_time(*link_, channel_)) {
  check_channel_options(channel_);
  check_path(*link_, channel_);
  if (in_time_ && engine_ == Engine::rare)
    throw OptionError("engine",
                      "--engine rare cannot run two stations in time. With --engine auto, errors are counted.");
  if (in_time_) arq_rules(*link_, channel_);
  if (!channel_.seed) throw UsageError("a point of a sweep needs a seed");
  if (link.single_burst) throw UsageError("a sweep runs many bursts, so its link cannot be a single one");
  // A payload that does not fit its framing shows in the first burst.
  Bits message;
  make_message(0, message);
  check_positions(channel_, Transmitter(*link_).begin_burst(0, message).lengths, link_->alphabet());
}

std::uint64_t PointSimulation::max_bits(const StopRule& rule) const {
  if (rule.max_bits) return *rule.max_bits;
  if (engine_ == Engine::rare) return 20'000'000;
  // Distorting and recovering cost some ten times what the noise does.
  const bool slow = distorts(channel_) || link_->options().timing == Timing::recover || link_->equaliser() ||
                    !usual_path(channel_).is_clear();
  const std::size_t length = std::max<std::size_t>(link_->options().samples_per_symbol, 4),
                    cost = slow ? 10 * length + 1000 : length;
  return engine_ == Engine::symbol ? 1'000'000'000 : 4'000'000'000 / cost;
}

void PointSimulation::make_message(std::uint64_t burst, Bits& message) const {
  message.clear();
  Random({channel_.seed.value_or(0), stream_, burst, RandomKey::payload})
      .append_bits(message, link_->burst_payload_bits());
}

}  // namespace linklab
