#include "description.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "linklab/analysis/spectrum.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/link_facts.hpp"
#include "linklab/text/text.hpp"
#include "uart_rate.hpp"

namespace linklab {
namespace {

std::string duration_words(double seconds) {
  for (const auto& [size, unit] : {std::pair(1.0, "s"), {1e-3, "ms"}, {1e-6, "\u00B5s"}, {1e-9, "ns"}}) {
    if (seconds >= 0.9995 * size) return fmt::format("{:.3g} {}", seconds / size, unit);
  }
  return fmt::format("{:.3g} ps", seconds * 1e12);
}

std::string rate_words(double rate) {
  const double unit = std::pow(10, std::floor(std::log10(rate)) - 2);
  return fmt::format("{:.10g}", std::round(rate / unit) * unit);
}

// Only a rest or a break outlasts a character, and rests are the more common. A stream with neither does not tell.
std::optional<bool> seems_to_rest_low(const SignalSurvey& survey, double character_seconds) {
  int lows = 0;
  for (const Pulse& pulse : survey.pulses) lows += pulse.seconds < character_seconds ? 0 : pulse.is_high ? -1 : 1;
  if (lows != 0) return lows > 0;
  return survey.longest.seconds < character_seconds ? std::nullopt : std::optional(!survey.longest.is_high);
}

std::string uart_advice(const SignalSurvey& survey, const Link& link, bool inverts) {
  const unsigned bits = link.framing()->traits().characters.value_or(CharacterFormat{}).bits;
  const bool expects_low = sends_1_low(link) != inverts;
  auto rate = uart_rate_of(survey.pulses, expects_low, bits);
  if (!rate) rate = uart_rate_of(survey.pulses, !expects_low, bits);
  std::string advice;
  if (seems_to_rest_low(survey, bits / rate.value_or(link.options().symbol_rate)) == !expects_low)
    advice =
        fmt::format(" It rests {}, so try {} --invert.", expects_low ? "high" : "low", inverts ? "without" : "with");
  if (rate && std::abs(*rate / link.options().symbol_rate - 1) > 0.03)
    advice += fmt::format(" Its pulses fit a UART at {} bit/s, so try --symbol-rate auto.", rate_words(*rate));
  return advice;
}

std::string tone_advice(const SignalSurvey& survey, const Link& link) {
  const auto tones = link.modulation()->tones();
  if (!tones || survey.loudest.size() < 256) return "";
  const double rate = link.options().symbol_rate, length = nominal_samples_per_symbol(link.options());
  const std::size_t segment =
      std::bit_floor(std::min(static_cast<std::size_t>(64 * length), survey.loudest.size() / 2));
  std::vector<SpectrumPoint> spectrum = measure_spectrum(survey.loudest, rate * length, segment);
  std::array<double, 2> peaks{};
  for (double taken = 0; double& peak : peaks) {
    std::erase_if(spectrum, [&](const SpectrumPoint& point) { return std::abs(point.f - taken) < 0.6 * rate; });
    if (spectrum.empty()) return "";
    taken = peak = std::ranges::max(spectrum, {}, &SpectrumPoint::density).f;
  }
  return fmt::format(
      " It is strongest near {} and {} Hz. The link has {:.0f} Hz for a 0 and {:.0f} Hz for a 1: name other tones as "
      "in "
      "--modulation fsk:hz0=2295:hz1=2125, or swap the two with --invert.",
      rate_words(peaks[0]), rate_words(peaks[1]), (*tones)[0] * rate, (*tones)[1] * rate);
}

std::string describe_signal(const SignalSurvey& survey, const Link& link, bool inverts, bool seems_not_float32) {
  if (survey.samples_seen == 0) return "It holds no samples.";
  if (seems_not_float32) {
    return fmt::format(
        "As float32, its samples reach from {:.3g} to {:.3g}, so they seem not to be float32. Give "
        "--sample-format s16, u8 or s8.",
        survey.lowest, survey.highest);
  }
  if (survey.lowest == survey.highest)
    return fmt::format("It stays at {:.3g} V. Is this the right channel?", survey.lowest);
  if (recovers_carrier(link)) {
    return fmt::format(
        "The receiver looked on every carrier for {} at {:.10g} symbols a second, give or take 2%. Check the "
        "modulation, the pulse, the two rates and any scrambler. A packet needs about 100 symbols, and more in dense "
        "QAM.",
        printable(link.modulation().spec), link.options().symbol_rate);
  }
  if (!survey.levels) {
    return fmt::format("It lies between {:.3g} and {:.3g} V, and has no two clear levels{}.", survey.lowest,
                       survey.highest, link.at_baseband() ? ": it looks like tones or noise" : "") +
           tone_advice(survey, link);
  }
  // Rounding to a thousandth of the step keeps a level of 0 from showing as its noise.
  const auto [low, high] = *survey.levels;
  const double unit = std::pow(10, std::floor(std::log10(high - low)) - 2);
  std::string words = fmt::format("It has two levels, {:.4g} and {:.4g} V.", std::round(low / unit) * unit + 0.0,
                                  std::round(high / unit) * unit + 0.0);
  if (survey.pulses.empty()) return words + " It has no whole pulse.";
  const double shortest = std::ranges::min(survey.pulses, {}, &Pulse::seconds).seconds;
  words += fmt::format(" Its shortest pulse lasts {}, which is one symbol at {} a second.", duration_words(shortest),
                       rate_words(1 / shortest));
  return times_each_character(link) && link.at_baseband() ? words + uart_advice(survey, link, inverts) : words;
}

}  // namespace

std::string describe(const SignalSurvey& survey, const Link& link, bool inverts, bool seems_not_float32) {
  std::string words = describe_signal(survey, link, inverts, seems_not_float32);
  const bool has_key = link.scrambler() && link.scrambler()->error_multiplication() == 1;
  if (link.options().timing != Timing::recover || (!has_key && !has_outer_correctors(link))) return words;
  return words + fmt::format(
                     " {} counts bits from the first, so nothing may come before the packet, not even the preamble "
                     "of `run --timing recover`. `encode` writes none.",
                     printable(has_key ? link.scrambler().spec : link.correctors().back().spec));
}

}  // namespace linklab
