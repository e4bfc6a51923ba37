#include "linklab/report/curves.hpp"

#include <gmock/gmock.h>

#include "linklab/analysis/capacity.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/report/needed_ebn0.hpp"

namespace linklab {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

// Two points whose sigma and error rate are both the given number.
std::string curve_through(double first, double second) {
  std::vector<Record> records;
  for (const double value : {first, second})
    records.push_back({.link = to_settings(LinkOptions::bare()), .level = "sigma", .sigma = value, .ber = value});
  const Bytes svg = curves_figure(records, {.x = "sigma"}).render(figure::Format::svg);
  return {svg.begin(), svg.end()};
}

TEST(CurvesFigure, HasFiniteAxesForAnyNumbersThatAFileHolds) {
  for (const auto& [first, second] : {std::pair{1.0, 1.79e308}, {-1.7e308, 1.7e308}, {0.0, 5e-324}, {5e-324, 5e-324}}) {
    const std::string svg = curve_through(first, second);
    EXPECT_THAT(svg, ::testing::AllOf(HasSubstr("Noise σ"), HasSubstr("Bit error rate"), HasSubstr("</svg>")));
    EXPECT_THAT(svg, Not(HasSubstr("nan"))) << first << " to " << second;
    EXPECT_THAT(svg, Not(HasSubstr("inf"))) << first << " to " << second;
  }
}

TEST(NeededEbN0, LiesOnTheLogAxisBetweenTwoPointsAndKnowsItsLimit) {
  std::vector<Record> records;
  for (const auto& [ebn0_db, ber] : {std::pair{2.0, 1e-3}, {3, 1e-4}, {4, 1e-8}, {5, 0}}) {
    records.push_back(
        {.link = {{"modulation", "qpsk"}}, .ebn0_db = ebn0_db, .sigma = 1, .ber = ber, .esn0_db = ebn0_db});
  }
  const NeededEbN0 link = needed_ebn0(records, 1e-5).at(0);
  EXPECT_NEAR(link.ebn0_db.value(), 3.25, 1e-9);
  EXPECT_NEAR(link.rate, 0.5, 1e-9);
  EXPECT_NEAR(link.shannon_ebn0_db, 0, 1e-9);
  EXPECT_THROW(needed_ebn0(records, 1e-9), UsageError);
  // The well-known limit of rate 1/2 over BPSK is 0.187 dB.
  EXPECT_NEAR(two_level_capacity(std::pow(10, 0.0187)), 0.5, 1e-4);
}

}  // namespace
}  // namespace linklab
