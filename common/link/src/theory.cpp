#include "linklab/link/theory.hpp"
#include "linklab/core/modulation.hpp"

#include <cmath>

namespace linklab {
namespace {

using MaybeRates = std::optional<ErrorRates>;

MaybeRates after_line_decoder(const Link& link, double sigma) {
  if (sigma == 0) return ErrorRates{0, 0, true};
  const Carriers& carriers = link.modulation()->carriers();
  const auto& code = link.line_code();
  if ((code && !code->table().error_rate()) || !carriers.orthogonal()) return std::nullopt;
  const auto chips = link.modulation()->chip_errors(sigma / std::sqrt(carriers.unit_energy));
  if (!chips) return std::nullopt;
  return code ? code->table().error_rate()(*chips) : chips->single;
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

}  // namespace

std::optional<double> exact_error_rate(const Link& link, const ChannelOptions& channel, double sigma) {
  if (!only_adds_noise(channel) || link.options().timing == Timing::recover) return std::nullopt;
  MaybeRates rates = after_line_decoder(link, sigma);
  if (!rates) return std::nullopt;
  for (double* rate : {&rates->of_zero, &rates->of_one}) *rate += channel.flip_rate * (1 - 2 * *rate);
  if (rates->mean() == 0) return 0;
  if (link.scrambler() && link.scrambler()->error_multiplication() > 1) return std::nullopt;

  const bool symmetric = rates->independent && rates->of_zero == rates->of_one;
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
