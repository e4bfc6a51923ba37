#include "recording.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <iostream>
#include <numbers>

#include "linklab/core/errors.hpp"
#include "linklab/core/framing.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/limits.hpp"
#include "linklab/process/log.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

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

void fit_to_rate(LinkOptions& options, double rate, const Arguments& arguments) {
  const bool ideal = options.timing == Timing::ideal, length_given = arguments.has("samples-per-symbol");
  if (!ideal) options.sample_rate = rate;
  if (arguments.link_settings().contains("symbol-rate")) {
    if (ideal) fit_ideal_timing(options, rate, length_given);
    return;
  }
  const auto length = static_cast<double>(options.samples_per_symbol);
  if (!ideal && !length_given && !same_rate(rate, options.symbol_rate * length))
    throw UsageError("--timing recover must know about how fast the symbols come. Give --symbol-rate or --preset.");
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
  const auto tones = link.modulation()->tones();
  if (tones) return is_pure_tone(symbol, (*tones)[0]) || is_pure_tone(symbol, (*tones)[1]);
  return std::ranges::min(symbol) == std::ranges::max(symbol);
}

bool failed_its_check(const Frame& frame) { return is_failed_check(frame.reason); }

void print_hex_dump(std::span<const std::uint8_t> bytes, char sign) {
  constexpr std::size_t row_size = 16;
  for (std::size_t at = 0; at < bytes.size(); at += row_size) {
    const auto row = at_most(bytes.subspan(at), row_size);
    std::string text;
    for (const std::uint8_t byte : row) text += byte >= ' ' && byte <= '~' ? static_cast<char>(byte) : '.';
    std::cout << fmt::format("{} {:47}  {}\n", sign, fmt::format("{:02x}", fmt::join(row, " ")), text);
  }
}

std::string counted(std::size_t count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

}  // namespace

Recording::Recording(const Arguments& arguments, LinkOptions options)
    : path_(arguments.text("samples")),
      reader_(open_sample_reader(path_, arguments.find("channel"))),
      options_(std::move(options)) {
  const std::optional<double> rate =
      arguments.has("sample-rate") ? arguments.real("sample-rate", 1e-3, 1e18) : reader_->sample_rate();
  if (rate) fit_to_rate(options_, *rate, arguments);
  must_be_our_own_ = !rate && options_.timing == Timing::recover && !arguments.has("samples-per-symbol");
}

void Recording::play(RecordingReceiver& decoder, const Link& link) {
  const std::size_t length = options_.samples_per_symbol;
  std::vector<float> partial_symbol;
  const auto check_symbols = [&](std::span<const float> symbols) {
    for (std::size_t at = 0; at < symbols.size(); at += length) {
      if (!is_ideal_symbol(symbols.subspan(at, length), link)) refuse_missing_rate();
    }
  };
  for (std::vector<float> block; reader_->next(block);) {
    if (must_be_our_own_) for_whole_blocks<float>(block, length, partial_symbol, check_symbols);
    decoder.push_samples(block);
  }
  if (!partial_symbol.empty()) refuse_missing_rate();
  if (must_be_our_own_)
    log_info(fmt::format("the file holds no sample rate, but has {} samples in a symbol, as `encode` writes", length));
}

void Recording::refuse_missing_rate() const {
  throw UsageError(fmt::format("{} does not hold its sample rate. Give --sample-rate, such as --sample-rate 1e6.",
                               in_quotes(path_)));
}

void print_frame_list(const Decoded& decoded, const Link& link, double start_time) {
  const int decimals = std::clamp(static_cast<int>(std::ceil(std::log10(link.options().symbol_rate))), 0, 12);
  std::size_t delivered = 0, failed = 0;
  for (const Frame& frame : decoded.frames) {
    if (!frame.delivered() && !failed_its_check(frame)) continue;
    ++(frame.delivered() ? delivered : failed);
    const Bytes payload = to_bytes(decoded.payload(frame));
    std::cout << fmt::format("{:.{}f} s  {}  {}{}{}\n", start_time + frame.time, decimals, status_name(frame.status),
                             counted(payload.size(), "byte", "bytes"), frame.delivered() ? "" : ": ", frame.reason);
    print_hex_dump(payload, frame.delivered() ? ' ' : '!');
  }
  std::cout << fmt::format("{} delivered, {} failed a check, {} of noise passed over\n",
                           counted(delivered, "frame", "frames"), failed,
                           counted(decoded.frames.size() - delivered - failed, "stretch", "stretches"));
}

bool recording_is_sound(const Decoded& decoded) {
  return std::ranges::any_of(decoded.frames, &Frame::delivered) &&
         std::ranges::none_of(decoded.frames, failed_its_check);
}

}  // namespace linklab
