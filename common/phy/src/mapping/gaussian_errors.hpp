#pragma once

#include "linklab/core/modulation.hpp"

// Exact error rates in Gaussian noise. They keep their relative precision far below 1e-15.
namespace linklab {

// Q(x): the chance that a standard normal draw is above x.
double gaussian_tail(double x);

// For decisions by the nearest point, with noise of this sigma on each coordinate.
ChipErrors nearest_point_errors(const Constellation& constellation, double sigma);

// The chance that a point at distance 1 from the origin is received within `radius` of it.
double envelope_below(double radius, double sigma);

}  // namespace linklab
