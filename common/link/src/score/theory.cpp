#include "linklab/link/theory.hpp"

#include <cmath>

#include "fading_errors.hpp"
#include "linklab/channel/random.hpp"
#include "linklab/core/detector.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/channel.hpp"
#include "linklab/link/link_facts.hpp"

namespace linklab {
namespace {

struct LineErrors {
  ErrorRates rates;
  bool symbols_alike = false;
};

std::optional<LineErrors> after_line_decoder(const Link& link, const Path& path, double sigma) {
  const Carriers& carriers = link.modulation()->carriers();
  if (sigma == 0 && (carriers.is_plain() || carriers.orthogonal())) return LineErrors{{0, 0, true}};
  const auto& code = link.line_code();
  if ((code && !code->table().error_rate()) || !carriers.orthogonal()) return std::nullopt;
  const auto chips = path.fading ? errors_under_fading(*link.modulation(), *path.fading, point_sigma(link, sigma))
                                 : link.modulation()->chip_errors(point_sigma(link, sigma));
  if (!chips) return std::nullopt;
  const auto rates = code ? code->table().error_rate()(*chips) : chips->single;
  return rates ? std::optional(LineErrors{*rates, chips->symbols_alike}) : std::nullopt;
}

// Whether random payloads give frames of uniform bits. Flags, headers, stuffing and a check's filler do not.
bool frames_are_uniform(const Link& link) {
  if (link.has_framing() || link.arq()) return false;
  if (!link.detector()) return true;
  // A check that is nearly as long as its data would be tied to the bits beside it.
  constexpr std::size_t widest_symbol = 16, trials = 40;
  const std::size_t data_bits = 8 * link.options().max_payload, check_bits = link.detector()->check_size(data_bits);
  if (data_bits < check_bits + widest_symbol) return false;

  Random random({.purpose = RandomKey::payload});
  std::vector<std::size_t> ones(check_bits);
  for (std::size_t trial = 0; trial < trials; ++trial) {
    Bits data, check;
    random.append_bits(data, data_bits);
    link.detector()->append_check(data, check);
    for (std::size_t at = 0; at < check_bits; ++at) ones[at] += check[at];
  }
  return std::ranges::none_of(ones, [](std::size_t count) { return count % trials == 0; });
}

// The formulas leave out a burst's ends: a first symbol with a noiseless reference, and a last symbol or word that is
// not full. They are kept only while those hold under 1% of the bits.
bool ends_are_negligible(const Link& link) {
  const std::size_t payload = 8 * link.options().max_payload + link.header_bits();
  const std::size_t bits =
      (payload + (link.detector() ? link.detector()->check_size(payload) : 0)) * link.options().frames_per_burst;
  std::vector<std::size_t> units = {link.modulation()->constellation().bits_per_symbol};
  if (link.line_code()) units.push_back(link.line_code()->table().word_bits());
  if (const auto codeword =
          has_outer_correctors(link) ? link.correctors().front()->single_error_codeword() : std::nullopt)
    units.push_back(codeword->data_bits);
  std::size_t at_the_ends = link.modulation()->looks_back() ? 1 : 0;
  for (const std::size_t unit : units) at_the_ends += bits % unit;
  return 100 * at_the_ends < bits;
}

// As in QPSK: the points are the corners of a square, and each bit chooses along one of its sides. The two bits then
// have noise of their own.
bool has_an_axis_for_each_bit(const Modulation& modulation) {
  const Constellation& points = modulation.constellation();
  if (points.bits_per_symbol != 2 || points.dimensions != 2 || modulation.looks_back()) return false;
  const auto at = [&](std::size_t label) { return Complex(points.point(label)[0], points.point(label)[1]); };
  const Complex one = at(1) - at(0), other = at(2) - at(0);
  return at(3) - at(2) == one && (other == one * Complex(0, 1) || other == one * Complex(0, -1));
}

// Runs the corrector's own decoder on every error pattern of every codeword.
double after_corrector(const Corrector& corrector, Corrector::Codeword size, const ErrorRates& rates) {
  const auto encoder = corrector.encoder();
  const auto decoder = corrector.decoder();
  Bits all_data, codewords, all_words, decoded;
  for (unsigned data = 0; data < 1U << size.data_bits; ++data) append_word(all_data, data, size.data_bits);
  for (unsigned word = 0; word < 1U << size.coded_bits; ++word) append_word(all_words, word, size.coded_bits);
  std::vector<Soft> received, soft;
  append_soft(received, all_words);
  Marks marks;
  encoder->push(all_data, codewords, marks);
  decoder->push(received, soft, marks);
  append_hard(decoded, soft);

  const auto nth = [](const Bits& bits, std::size_t n, std::size_t width) {
    return std::span(bits).subspan(n * width, width);
  };
  double wrong_bits = 0;
  for (std::size_t data = 0; data < 1U << size.data_bits; ++data) {
    for (std::size_t word = 0; word < 1U << size.coded_bits; ++word) {
      const auto errors = count_errors(nth(all_data, data, size.data_bits), nth(decoded, word, size.data_bits));
      wrong_bits += static_cast<double>(errors) *
                    rates.chance(to_word(nth(codewords, data, size.coded_bits)), word, size.coded_bits);
    }
  }
  return wrong_bits / static_cast<double>(all_data.size());
}

// As the bits reach the correctors.
std::optional<LineErrors> line_errors(const Link& link, const ChannelOptions& channel, double sigma) {
  const auto keeps_theory = [](const ActiveImpairment& active) {
    return active.impairment->domain == Impairment::path || active.keeps() == Impairment::theory;
  };
  const Path path = usual_path(channel);
  if (!std::ranges::all_of(impairments_of(channel), keeps_theory) || !path_keeps_points(link, path))
    return std::nullopt;
  if (link.options().timing == Timing::recover || link.equaliser()) return std::nullopt;
  auto line = after_line_decoder(link, path, sigma);
  if (!line) return std::nullopt;
  ErrorRates* const rates = &line->rates;
  for (double* rate : {&rates->of_zero, &rates->of_one}) *rate += channel.flip_rate * (1 - 2 * *rate);
  if (rates->mean() > 0 && link.scrambler() && link.scrambler()->error_multiplication() > 1) return std::nullopt;
  return line;
}

}  // namespace

std::optional<double> exact_frame_error_rate(const Link& link, const ChannelOptions& channel, double sigma) {
  if (!has_outer_correctors(link) || link.correctors().size() > 1 || link.options().frames_per_burst > 1)
    return std::nullopt;
  const std::size_t payload = link.frame_payload_bits(),
                    bits = payload + (link.detector() ? link.detector()->check_size(payload) : 0);
  const Corrector& corrector = *link.correctors().front();
  if (!corrector.failure_chance(bits, 0) || !frames_are_uniform(link)) return std::nullopt;
  const auto line = line_errors(link, channel, sigma);
  if (!line) return std::nullopt;
  const bool by_axes = !link.line_code() && !usual_path(channel).fading && has_an_axis_for_each_bit(*link.modulation());
  if (!by_axes && (!line->rates.independent || line->rates.of_zero != line->rates.of_one)) return std::nullopt;
  return corrector.failure_chance(bits, line->rates.mean());
}

std::optional<double> exact_error_rate(const Link& link, const ChannelOptions& channel, double sigma) {
  const auto line = line_errors(link, channel, sigma);
  if (!line) return std::nullopt;
  const ErrorRates* const rates = &line->rates;
  if (rates->mean() == 0) return 0;

  const bool symmetric = rates->independent && rates->of_zero == rates->of_one;
  if (!symmetric && !line->symbols_alike && !frames_are_uniform(link)) return std::nullopt;
  if (!ends_are_negligible(link)) return std::nullopt;
  if (link.correctors().empty()) return rates->mean();
  // Codewords are not uniform bits.
  if (link.corrects_inside()) return symmetric ? std::optional(rates->mean()) : std::nullopt;

  // A short last codeword would err differently, so codewords must divide a byte.
  const auto codeword = link.correctors().front()->single_error_codeword();
  if (link.correctors().size() > 1 || !codeword || 8 % codeword->data_bits != 0) return std::nullopt;
  if (!rates->independent || (link.scrambler() && !symmetric)) return std::nullopt;
  return after_corrector(*link.correctors().front(), *codeword, *rates);
}

}  // namespace linklab
