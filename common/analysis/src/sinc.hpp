#pragma once

#include <cmath>
#include <numbers>

namespace linklab {

// The power spectrum of a pulse of length 1. It is exactly 0 at every other whole number than 0.
inline double sinc_squared(double x) {
  if (x == 0) return 1;
  const double sinc = std::sin(std::numbers::pi * (x - std::round(x))) / (std::numbers::pi * x);
  return sinc * sinc;
}

}  // namespace linklab
