#include <cmath>
#include <complex>
#include <numbers>
#include <unsupported/Eigen/FFT>

#include "coding.hpp"
#include "linklab/analysis/analysis.hpp"
#include "linklab/core/errors.hpp"
#include "sinc.hpp"

namespace linklab {
namespace {

std::vector<float> hann_window(std::size_t size) {
  std::vector<float> window(size);
  for (std::size_t i = 0; i < size; ++i) {
    const double sine = std::sin(std::numbers::pi * static_cast<double>(i) / static_cast<double>(size));
    window[i] = static_cast<float>(sine * sine);
  }
  return window;
}

}  // namespace

std::vector<SpectrumPoint> measure_spectrum(std::span<const float> samples, double samples_per_bit,
                                            std::size_t segment) {
  if (segment < 4 || segment % 2 != 0 || segment > samples.size()) {
    throw UsageError("a spectrum's segments need an even number of samples, from 4 to the length of the signal");
  }
  Eigen::FFT<float> fft;
  fft.SetFlag(Eigen::FFT<float>::HalfSpectrum);

  const std::vector<float> window = hann_window(segment);
  double window_energy = 0, segments = 0;
  for (const float weight : window) window_energy += weight * weight;
  std::vector<float> windowed(segment);
  std::vector<std::complex<float>> bins(segment / 2 + 1);
  std::vector<SpectrumPoint> points(bins.size());
  for (std::size_t start = 0; start + segment <= samples.size(); start += segment / 2, ++segments) {
    for (std::size_t i = 0; i < segment; ++i) windowed[i] = window[i] * samples[start + i];
    fft.fwd(bins, windowed);
    for (std::size_t k = 0; k < bins.size(); ++k) points[k].density += std::norm(bins[k]);
  }
  for (std::size_t k = 0; k < points.size(); ++k) {
    points[k].f = static_cast<double>(k) * samples_per_bit / static_cast<double>(segment);
    points[k].density /= segments * window_energy * samples_per_bit;
  }
  return points;
}

std::vector<SpectrumPoint> measure_spectrum(const LineCode& code, double p1, std::uint64_t seed) {
  constexpr std::size_t samples_per_chip = 8, segment_chips = 240, signal_chips = 1024 * segment_chips;
  const double rate = line_code_rate(code, p1), samples_per_bit = samples_per_chip / rate;
  std::mt19937_64 random(seed);
  Bits bits;
  append_random_bits(bits, static_cast<std::size_t>(signal_chips * rate), p1, random);
  std::vector<float> samples;
  for (const int level : to_levels(encode_whole(*code.encoder(), bits), code.alphabet())) {
    samples.insert(samples.end(), samples_per_chip, static_cast<float>(level));
  }
  std::vector<SpectrumPoint> points = measure_spectrum(samples, samples_per_bit, segment_chips * samples_per_chip);
  // The line holds its level from one sample to the next.
  for (SpectrumPoint& point : points) point.density *= sinc_squared(point.f / samples_per_bit);
  return points;
}

}  // namespace linklab
