#pragma once

#include <complex>
#include <numbers>

namespace linklab {

using Complex = std::complex<float>;  // I + jQ

// The standard product also sorts out infinities, which keeps loops from being vectorised.
template <class Real>
std::complex<Real> times(std::complex<Real> a, std::complex<Real> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

inline Complex times_conjugate(Complex a, Complex b) { return times(a, std::conj(b)); }

inline float power_of(Complex a) { return a.real() * a.real() + a.imag() * a.imag(); }

// An angle in turns, brought to between -1/2 and 1/2. Adding the large number rounds to a whole one.
inline double wrapped(double turns) {
  constexpr double rounder = 0x1.8p52;
  return turns - ((turns + rounder) - rounder);
}

// exp(2 pi j turns), to 3e-7. It is Taylor's series at half the angle, so every system gives the same digits.
inline Complex phasor(double turns) {
  const float x = static_cast<float>(wrapped(turns)) * std::numbers::pi_v<float>, s = x * x;
  const float sine =
      x + x * s * (-1.0F / 6 + s * (1.0F / 120 + s * (-1.0F / 5040 + s * (1.0F / 362880 - s * (1.0F / 39916800)))));
  const float cosine =
      1 + s * (-0.5F + s * (1.0F / 24 +
                            s * (-1.0F / 720 + s * (1.0F / 40320 + s * (-1.0F / 3628800 + s * (1.0F / 479001600))))));
  return {cosine * cosine - sine * sine, 2 * sine * cosine};
}

inline double turns_of(std::complex<double> a) { return std::arg(a) / (2 * std::numbers::pi); }

}  // namespace linklab
