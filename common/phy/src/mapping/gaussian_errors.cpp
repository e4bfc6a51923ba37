#include "gaussian_errors.hpp"

#include <algorithm>
#include <bit>
#include <boost/math/distributions/non_central_chi_squared.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

namespace linklab {
namespace {

using Plane = std::complex<double>;

// Beyond this much more squared distance, in sigmas, lies less than 1e-13 of a chance.
constexpr double negligible_square = 60;

double along(Plane a, Plane b) { return a.real() * b.real() + a.imag() * b.imag(); }

// The border between the regions of two points: a stretch of the line halfway between them.
struct Border {
  std::size_t one, other;
  Plane middle, direction;
  double from = -std::numeric_limits<double>::infinity(), to = std::numeric_limits<double>::infinity();
};

std::vector<Border> borders_of(const std::vector<Plane>& points) {
  std::vector<Border> borders;
  std::vector<std::size_t> nearest_first(points.size());
  std::iota(nearest_first.begin(), nearest_first.end(), 0);
  for (std::size_t one = 0; one < points.size(); ++one) {
    // Its nearest neighbours rule out most borders within a few steps.
    std::ranges::sort(nearest_first, {}, [&](std::size_t index) { return std::norm(points[index] - points[one]); });
    for (std::size_t other = 0; other < one; ++other) {
      const Plane apart = points[other] - points[one];
      Border border{one, other, (points[one] + points[other]) / 2.0, apart / std::abs(apart) * Plane(0, 1)};
      for (const std::size_t third : nearest_first) {
        if (border.from >= border.to) break;
        if (third == one || third == other) continue;
        // The third point is the nearer where slope * t > slack.
        const double slope = 2 * along(points[third] - points[one], border.direction);
        const double slack = std::norm(points[third] - border.middle) - std::norm(points[one] - border.middle);
        if (slope > 0) border.to = std::min(border.to, slack / slope);
        if (slope < 0) border.from = std::max(border.from, slack / slope);
        if (slope == 0 && slack < 0) border.to = border.from;
      }
      if (border.from < border.to) borders.push_back(border);
    }
  }
  return borders;
}

// The chance that noise carries a point through a border, into its shadow. Shadows beyond `horizon` count as none.
double chance_to_cross(Plane point, const Border& border, double horizon) {
  const double height = std::abs(along(point - border.middle, border.direction * Plane(0, 1)));
  const double foot = along(point - border.middle, border.direction);
  const double nearest = std::clamp(0.0, border.from - foot, border.to - foot);
  if (height == 0 || height * height + nearest * nearest > horizon) return 0;

  const double reach = std::sqrt(nearest * nearest + negligible_square);
  const auto beyond = [&](double angle) { return std::exp(-std::pow(height / std::cos(angle), 2) / 2); };
  const double from = std::atan(std::max(border.from - foot, -reach) / height),
               to = std::atan(std::min(border.to - foot, reach) / height);
  return boost::math::quadrature::gauss_kronrod<double, 21>::integrate(beyond, from, to, 8, 1e-8) /
         (2 * std::numbers::pi);
}

// On its way from the point sent, noise crosses borders, and each crossing changes the count of wrong bits.
std::vector<double> wrong_bits_of_each(const std::vector<Plane>& points) {
  const auto borders = borders_of(points);
  double closest = std::numeric_limits<double>::infinity();
  for (const Border& border : borders) closest = std::min(closest, std::norm(points[border.one] - border.middle));
  std::vector<double> wrong(points.size());
  if (closest > 1500) return wrong;
  for (std::size_t sent = 0; sent < points.size(); ++sent) {
    for (const Border& border : borders) {
      const int change = std::popcount(sent ^ border.other) - std::popcount(sent ^ border.one);
      const bool outwards =
          std::norm(points[sent] - points[border.one]) < std::norm(points[sent] - points[border.other]);
      if (change != 0)
        wrong[sent] +=
            (outwards ? change : -change) * chance_to_cross(points[sent], border, closest + negligible_square);
    }
  }
  return wrong;
}

}  // namespace

double gaussian_tail(double x) { return std::erfc(x / std::numbers::sqrt2) / 2; }

ChipErrors nearest_point_errors(const Constellation& constellation, double sigma) {
  std::vector<Plane> points;
  for (std::size_t label = 0; label < constellation.size(); ++label) {
    const auto point = constellation.point(label);
    points.push_back(Plane(point[0], point.size() > 1 ? point[1] : 0) / sigma);
  }
  if (points.size() == 2) {
    const double margin = std::abs(points[0] - points[1]) / 2, wrong = gaussian_tail(margin);
    return {{wrong, wrong, true}, gaussian_tail(std::numbers::sqrt2 * margin)};
  }
  const std::vector<double> each = wrong_bits_of_each(points);
  const double wrong =
      std::accumulate(each.begin(), each.end(), 0.0) / static_cast<double>(each.size()) / constellation.bits_per_symbol;
  // The points are floats, whose rounding alone parts the rates this far.
  const auto [least, most] = std::ranges::minmax(each);
  return {.single = {wrong, wrong, false}, .symbols_alike = most - least <= 1e-4 * most};
}

// One less Marcum's Q function. The square of a Rician envelope, in units of the noise, is non-central chi-squared.
double envelope_below(double radius, double sigma) {
  const double signal = 1 / (sigma * sigma);
  if (signal > 1e4) return 0;  // far below the least double, and slow to sum
  return boost::math::cdf(boost::math::non_central_chi_squared(2, signal), signal * radius * radius);
}

}  // namespace linklab
