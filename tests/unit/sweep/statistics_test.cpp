#include "statistics.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace linklab {
namespace {

// The interval's half-width in standard errors, for bursts whose weighted errors have a mean of 100 and a variance
// of 1.
double half_width_of(std::uint64_t bursts) {
  const auto count = static_cast<double>(bursts);
  Counts counts;
  counts.tally.bursts = bursts;
  counts.weighted = {.bits = 1e6, .bit_errors = 100 * count, .bit_error_squares = 10000 * count + count - 1};
  const auto [low, high] = weighted_interval(counts);
  return (high - low) / 2 * 1e6 / std::sqrt(count);
}

TEST(WeightedInterval, HasTheWidthInStudentsTable) {
  EXPECT_NEAR(half_width_of(2), 12.7062, 1e-4);
  EXPECT_NEAR(half_width_of(4), 3.1824, 1e-4);
  EXPECT_NEAR(half_width_of(11), 2.2281, 1e-4);
  EXPECT_NEAR(half_width_of(101), 1.9840, 1e-4);
}

// The exact quantile is 1.98421695, and would move the stop of a few seeds.
TEST(WeightedInterval, KeepsItsWidthWhereItStopsAPoint) { EXPECT_NEAR(half_width_of(100), 1.98421764, 2e-8); }

}  // namespace
}  // namespace linklab
