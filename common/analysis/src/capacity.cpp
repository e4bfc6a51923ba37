#include "linklab/analysis/capacity.hpp"

#include "linklab/core/modulation.hpp"
#include "linklab/link/energy.hpp"

namespace linklab {

// It is 1 less the mean of log2(1 + e^-L), for a log-likelihood ratio L with the mean 2 snr and the variance 4 snr.
double two_level_capacity(double snr) {
  constexpr int steps = 400;
  double lost = 0, weights = 0;
  for (int step = -steps; step <= steps; ++step) {
    const double z = 10.0 * step / steps, weight = std::exp(-z * z / 2);
    lost += weight * std::log2(1 + std::exp(-2 * (snr + z * std::sqrt(snr))));
    weights += weight;
  }
  return 1 - lost / weights;
}

LinkLimits limits_of(const Link& link) {
  const Energy energy = link_energy(link);
  const double bits = energy.per_symbol() / energy.per_bit, symbol_rate = link.options().symbol_rate;
  const unsigned dimensions = link.modulation()->constellation().dimensions;
  // A band of B Hz holds 2B real dimensions a second. A carrier takes two for each symbol, even if it uses only one.
  // MSK takes I and Q in turn.
  const Carriers& carriers = link.modulation()->carriers();
  const bool has_carrier = carriers.centre() > 0 && carriers.stagger != Carriers::minimum_shift;
  const unsigned taken = has_carrier ? std::max(dimensions, 2U) : 1;
  return {bits, bits * symbol_rate, taken * symbol_rate / 2, shannon_ebn0_db(bits / dimensions)};
}

}  // namespace linklab
