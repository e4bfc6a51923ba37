#pragma once

#include <cmath>

#include "linklab/link/link.hpp"

namespace linklab {

// The least Eb/N0, in dB, at which any code can carry so many bits in each real dimension without errors.
inline double shannon_ebn0_db(double bits_per_dimension) {
  return 10 * std::log10((std::exp2(2 * bits_per_dimension) - 1) / (2 * bits_per_dimension));
}

// The most bits that one of two opposite levels can carry, where a level's square is `snr` times the noise's variance.
double two_level_capacity(double snr);

// In bit/s.
inline double shannon_capacity(double hertz, double snr_db) { return hertz * std::log2(1 + std::pow(10, snr_db / 10)); }

// What Nyquist and Shannon say of a link.
struct LinkLimits {
  double bits_per_symbol = 0;  // those that Eb counts
  double bit_rate = 0;
  double nyquist_bandwidth = 0;  // in Hz: the least in which its symbols need not blur one another
  double shannon_ebn0_db = 0;

  [[nodiscard]] double nyquist_bit_rate(double hertz) const { return bit_rate * hertz / nyquist_bandwidth; }
};

LinkLimits limits_of(const Link& link);

}  // namespace linklab
