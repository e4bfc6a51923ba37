#include "linklab/report/curves.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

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

}  // namespace
}  // namespace linklab
