#include "linklab/recording/recording.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "description.hpp"
#include "edge_sampler.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/limits.hpp"
#include "linklab/link/link_facts.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"
#include "uart_rate.hpp"

namespace linklab {
namespace {

constexpr std::size_t max_held_samples = std::size_t{1} << 23;  // of a pipe, while its rate is not known
constexpr std::size_t samples_between_edges = 16;               // in a symbol, as many as recovery has ticks
constexpr std::size_t surveyed_modem_samples = 1 << 18;
constexpr double max_edge_samples = 1e15;  // a double counts them exactly

bool wants_auto_rate(const Arguments& arguments) {
  return lower_case(trimmed(arguments.find("symbol-rate").value_or(""))) == "auto";
}

[[noreturn]] void refuse_missing_symbol_rate() {
  throw OptionError("symbol-rate",
                    "the receiver must know about how fast the symbols come. Give --symbol-rate or --preset.");
}

// A sound file rounds its rate to a whole number, and a CSV file rounds its times.
bool same_rate(double stored, double exact) {
  return stored == std::round(exact) || std::abs(stored - exact) <= 1e-4 * exact;
}

void fit_ideal_timing(LinkOptions& options, double rate, bool length_given) {
  const double length = rate / options.symbol_rate;
  if (!length_given) {
    options.samples_per_symbol =
        static_cast<std::size_t>(std::clamp<double>(std::round(length), 1, limits::samples_per_symbol));
  }
  if (same_rate(rate, options.symbol_rate * static_cast<double>(options.samples_per_symbol))) return;
  throw UsageError(
      fmt::format("{} samples and {} symbols a second make {:g} samples in a symbol, not {}. Ideal timing needs a "
                  "whole number that agrees with any --samples-per-symbol; --timing recover takes any.",
                  format_real(rate), format_real(options.symbol_rate), length, options.samples_per_symbol));
}

void fit_to_rate(LinkOptions& options, double rate, bool rate_given, bool length_given) {
  const bool ideal = options.timing == Timing::ideal;
  if (!ideal) options.sample_rate = rate;
  if (rate_given) {
    if (ideal) fit_ideal_timing(options, rate, length_given);
    return;
  }
  const auto length = static_cast<double>(options.samples_per_symbol);
  if (!ideal && !length_given && !same_rate(rate, options.symbol_rate * length)) refuse_missing_symbol_rate();
  options.symbol_rate = rate / length;
}

// A sampled tone obeys x[n - 1] + x[n + 1] = 2 cos(step) x[n], whatever its phase.
bool is_pure_tone(std::span<const float> symbol, double cycles) {
  const double factor = 2 * std::cos(2 * std::numbers::pi * cycles / static_cast<double>(symbol.size()));
  for (std::size_t n = 1; n + 1 < symbol.size(); ++n) {
    if (std::abs(symbol[n - 1] + symbol[n + 1] - factor * symbol[n]) > 1e-4) return false;
  }
  return true;
}

bool is_ideal_symbol(std::span<const float> symbol, const Link& link) {
  if (recovers_carrier(link)) return true;  // it shows by whether it locks
  const auto tones = link.modulation()->tones();
  if (tones) return is_pure_tone(symbol, (*tones)[0]) || is_pure_tone(symbol, (*tones)[1]);
  return std::ranges::min(symbol) == std::ranges::max(symbol);
}

}  // namespace

Arguments Recording::without_auto_rate(const Arguments& arguments) {
  return wants_auto_rate(arguments) ? arguments.without("symbol-rate") : arguments;
}

Recording::Recording(std::string path, const Arguments& arguments, LinkOptions options, SampleRequest request)
    : path_(std::move(path)), options_(std::move(options)), inverts_(arguments.is_on("invert")) {
  request.channel = arguments.find("channel");
  request.format = arguments.find("sample-format");
  if (arguments.has("sample-rate")) request.sample_rate = arguments.real("sample-rate", 1e-3, 1e18);
  request.iq = options_.iq;
  reader_ = open_sample_reader(path_, request);
  options_.iq = reader_->is_complex();
  sample_rate_ = request.sample_rate ? request.sample_rate : reader_->sample_rate();
  fit_rates(arguments, request);
  survey_ = std::make_unique<SignalSurvey>(
      sample_rate_.value_or(options_.symbol_rate * static_cast<double>(options_.samples_per_symbol)));
}

Recording::~Recording() = default;

void Recording::fit_rates(const Arguments& arguments, const SampleRequest& request) {
  const bool length_given = arguments.has("samples-per-symbol"), has_times = sample_rate_ || reader_->lists_edges();
  bool rate_given = arguments.link_settings().contains("symbol-rate");
  const Link link(options_);
  const bool is_uart = times_each_character(link) && link.at_baseband();
  if (wants_auto_rate(arguments) && !is_uart) {
    throw OptionError("symbol-rate",
                      "--symbol-rate auto needs --framing uart and --timing recover at baseband, as --preset "
                      "uart-115200 has them. For another signal, give a number.");
  }
  if (wants_auto_rate(arguments) || (is_uart && has_times && !rate_given && !length_given)) {
    if (!has_times) refuse_missing_rate();
    options_.symbol_rate = measure_uart_rate(request);
    rate_given = true;
  }
  if (!reader_->lists_edges()) {
    // A file's own rate only sets its time axis. One that is given for an array says how it was resampled.
    if (request.array && options_.timing == Timing::ideal && !length_given) rate_given = true;
    if (sample_rate_) fit_to_rate(options_, *sample_rate_, rate_given, length_given);
    // An array has usually come from `encode`, through a channel of the user's own.
    must_be_our_own_ = !sample_rate_ && options_.timing == Timing::recover && !length_given && !request.array;
    return;
  }
  if (!rate_given && !(length_given && sample_rate_)) refuse_missing_symbol_rate();
  if (!rate_given) options_.symbol_rate = sample_rate_.value_or(0) / static_cast<double>(options_.samples_per_symbol);
  if (link.at_baseband()) options_.samples_per_symbol = samples_between_edges;
}

// A file is read once for this and then again. A pipe cannot be, so its start is held.
double Recording::measure_uart_rate(const SampleRequest& request) {
  SignalSurvey survey(sample_rate_.value_or(1));
  const auto other = reader_->is_pipe() ? nullptr : open_sample_reader(path_, request);
  SampleReader& reader = other ? *other : *reader_;
  std::vector<float> block;
  std::vector<Edge> edges;
  std::string fault;
  try {
    const std::size_t enough_from_a_pipe = 200;
    while (!survey.has_enough() && (reader.lists_edges() ? reader.next(edges) : reader.next(block))) {
      reader.lists_edges() ? survey.push(edges) : survey.push(block);
      if (other) continue;
      append(held_, block);
      if (held_.size() >= max_held_samples || survey.pulses.size() >= enough_from_a_pipe) break;
    }
  } catch (const UsageError& error) {
    fault = error.what();  // playing meets it again, after the frames before it
  }
  survey.finish();
  const Link link(options_);
  const auto rate = uart_rate_of(survey.pulses, sends_1_low(link) != inverts_,
                                 link.framing()->traits().characters.value_or(CharacterFormat{}).bits);
  if (!rate) {
    throw OptionError("symbol-rate", !fault.empty()
                                         ? fault
                                         : "no rate fits the signal as a UART's. " +
                                               describe(survey, link, inverts_, false) + " Give --symbol-rate.");
  }
  if (sample_rate_ && *rate > *sample_rate_ / 3) {
    throw OptionError("symbol-rate", "the pulses last too few samples to show the UART's rate. Give --symbol-rate.");
  }
  const double rounded = parse_real("--symbol-rate", fmt::format("{:.3e}", *rate), 1e-3, 1e15);
  remarks_.push_back(
      fmt::format("the UART's rate is about {} bit/s, by {} pulses", format_real(rounded), survey.pulses.size()));
  if (!shows_rate_surely(survey.pulses, sends_1_low(link) != inverts_, *rate))
    remarks_.back() += ". They are too much alike to rule out a higher rate";
  return rounded;
}

std::optional<std::string> Recording::play(RecordingReceiver& receiver, const Link& link, const Listener& listener) {
  std::optional<std::string> fault;
  const auto next = [&](auto& values) {
    try {
      return reader_->next(values);
    } catch (const UsageError& error) {
      fault = error.what();
      return false;
    }
  };
  if (reader_->lists_edges()) {
    EdgeSampler sampler(receiver, options_.symbol_rate * static_cast<double>(options_.samples_per_symbol));
    play_edges(next, sampler, listener);
    sampler.finish(fault ? 0
                         : last_level_symbols(receiver, link, sampler.volts()) *
                               static_cast<double>(options_.samples_per_symbol));
  } else {
    play_samples(next, receiver, link, listener);
  }
  survey_->finish();
  return fault;
}

void Recording::play_samples(const auto& next, RecordingReceiver& receiver, const Link& link,
                             const Listener& listener) {
  const std::size_t length = options_.samples_per_symbol;
  const double step = 1 / (options_.symbol_rate * nominal_samples_per_symbol(options_));
  const auto full_scale = static_cast<float>(full_scale_of(link));
  std::vector<float> partial_symbol;
  const auto check_symbols = [&](std::span<const float> symbols) {
    for (std::size_t at = 0; at < symbols.size(); at += length) {
      if (!is_ideal_symbol(symbols.subspan(at, length), link)) refuse_missing_rate();
    }
  };
  bool has_block = !held_.empty();
  for (std::vector<float> block = std::move(held_); std::exchange(has_block, false) || next(block);) {
    if (must_be_our_own_) for_whole_blocks<float>(block, length, partial_symbol, check_symbols);
    if (reader_->lacks_scale())
      std::ranges::transform(block, block.begin(), [=](float value) { return value * full_scale; });
    // A modem's signal has no levels to survey, and may be long and fast.
    if (!recovers_carrier(link) || survey_->samples_seen < surveyed_modem_samples) survey_->push(block);
    receiver.push_samples(block);
    if (reader_->is_pipe()) receiver.catch_up();
    const std::size_t count = block.size() / (options_.iq ? 2 : 1);
    for (std::size_t n = 0; listener.samples && options_.iq && n < count; ++n) block[n] = block[2 * n];
    if (listener.samples) listener.samples(std::span(block).first(count), duration_, step);
    duration_ += static_cast<double>(count) * step;
    if (listener.after_piece) listener.after_piece();
  }
  if (!partial_symbol.empty()) refuse_missing_rate();
  if (!must_be_our_own_) return;
  remarks_.push_back(
      recovers_carrier(link)
          ? fmt::format("the file holds no sample rate, so a symbol is taken to have {} samples", length)
          : fmt::format("the file holds no sample rate, but has {} samples in a symbol, as `encode` writes", length));
}

void Recording::play_edges(const auto& next, EdgeSampler& sampler, const Listener& listener) {
  const auto length = static_cast<double>(options_.samples_per_symbol);
  for (std::vector<Edge> edges; next(edges);) {
    duration_ = edges.back().time;
    if (duration_ * options_.symbol_rate * length > max_edge_samples) {
      throw UsageError(
          fmt::format("the recording lasts {:g} s, and the limit at this rate is {:g} s. Check its unit of time.",
                      duration_, max_edge_samples / length / options_.symbol_rate));
    }
    survey_->push(edges);
    sampler.push(edges);
    if (listener.edges) listener.edges(edges);
    if (listener.after_piece) listener.after_piece();
  }
}

// A UART's last character may end in many 1s, but not at the other level. Elsewhere, more symbols would be more bits.
double Recording::last_level_symbols(const RecordingReceiver& receiver, const Link& link, float volts) const {
  if (!times_each_character(link) || !link.at_baseband()) return receiver.is_endless() ? 16 : 1;
  return (volts == survey_->lowest) == (sends_1_low(link) != inverts_) ? 16 : 0;
}

std::string Recording::description(const Link& link) const {
  return describe(*survey_, link, inverts_, seems_not_float32());
}

bool Recording::seems_faster(const Link& link) const {
  const auto is_short = [&](const Pulse& pulse) { return pulse.seconds * options_.symbol_rate < 0.6; };
  return times_each_character(link) && link.at_baseband() &&
         std::ranges::count_if(survey_->pulses, is_short) > std::ssize(survey_->pulses) / 4 + 2;
}

bool Recording::seems_not_float32() const {
  return reader_->assumes_float32() && survey_->wild_samples > survey_->samples_seen / 10;
}

void Recording::refuse_missing_rate() const {
  throw OptionError("sample-rate",
                    fmt::format("{} does not hold its sample rate. Give --sample-rate, such as --sample-rate 1e6.",
                                path_ == "-" ? "standard input" : in_quotes(path_)));
}

}  // namespace linklab
