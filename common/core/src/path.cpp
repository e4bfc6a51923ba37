#include "linklab/core/path.hpp"

#include <algorithm>

namespace linklab {

Path::Echo Path::strongest_echo() const {
  return echoes.empty() ? Echo{} : std::ranges::max(echoes, {}, [](Echo echo) { return std::abs(echo.gain); });
}

void Path::next_gains(std::span<Complex> gains) {
  std::ranges::fill(gains, phasor(phase));
  if (!wander && !fading) return;
  std::vector<Complex> factors(gains.size());
  for (const Gains* source : {&wander, fading ? &fading->gains : nullptr}) {
    if (source == nullptr || !*source) continue;
    (*source)(factors);
    std::ranges::transform(gains, factors, gains.begin(), times<float>);
  }
}

}  // namespace linklab
