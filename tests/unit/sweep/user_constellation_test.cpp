#include <fmt/format.h>
#include <gmock/gmock.h>

#include <array>
#include <cmath>

#include "unit/sweep/sweep_support.hpp"

namespace linklab::testing {
namespace {

// No symmetry, no Gray labels, and rows out of order.
constexpr std::string_view irregular_rows =
    "101,0.1,0\n000,1.9,0.4\n011,0.8,1.7\n110,-1.1,1.5\n001,-2,-0.2\n111,-0.7,-1.8\n010,1.3,-1.6\n100,3.4,-1\n";

PointSimulation table_point(std::string_view rows, double ebn0_db, Engine engine = Engine::symbol) {
  LinkOptions link = bare_options("--samples-per-symbol 12 --modulation qam:table=points.csv");
  link.files["points.csv"] = fmt::format("bits,i,q\n{}", rows);
  return {link, {.noise = {NoiseLevel::ebn0_db, ebn0_db}, .seed = 1}, engine};
}

TEST(UserConstellation, Of16QamsPointsHas16QamsExactRates) {
  constexpr std::array gray_levels = {-3, -1, 3, 1};
  std::string rows;  // without their leading zeros, as a spreadsheet saves them
  for (unsigned label = 0; label < 16; ++label)
    rows += fmt::format("{:b},{},{}\n", label, gray_levels.at(label >> 2), gray_levels.at(label & 3));
  for (const double ebn0_db : {0.0, 8.0, 18.0}) {
    const auto tail = [&](int gaps) { return std::erfc(gaps * std::sqrt(0.4 * std::pow(10, ebn0_db / 10))) / 2; };
    const PointResult ours = run_point(table_point(rows, ebn0_db), {.max_bits = 1});
    const PointResult built_in = run_point(point_of("--modulation 16qam", ebn0_db, Engine::symbol), {.max_bits = 1});
    EXPECT_NEAR(ours.ber_theory.value() / ((3 * tail(1) + 2 * tail(3) - tail(5)) / 4), 1, 1e-4) << ebn0_db;
    EXPECT_DOUBLE_EQ(ours.ber_theory.value(), built_in.ber_theory.value()) << ebn0_db;
  }
}

// Within four standard errors.
TEST(UserConstellation, ThatIsIrregularAgreesWithItsTheoryOnEveryEngine) {
  for (const auto& [engine, ebn0_db] :
       {std::pair{Engine::waveform, 3.0}, {Engine::symbol, 7.0}, {Engine::rare, 17.0}}) {
    const StopRule rule = engine == Engine::rare ? StopRule{.precision = 0.05} : StopRule{0, 300000};
    const PointResult result = run_point(table_point(irregular_rows, ebn0_db, engine), rule);
    EXPECT_LT(standard_error(result), 0.05 * result.ber) << engine_name(engine);
    EXPECT_NEAR(result.ber, result.ber_theory.value(), 4 * standard_error(result)) << engine_name(engine);
  }
}

TEST(UserConstellation, IsRefusedWithTheLinesAtFault) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "no rows"},
      {"0,1,0\n", "no row has the bits 1"},
      {"00,1,0\n01,0,1\n11,-1,0\n", "no row has the bits 10"},
      {"0,1,0\n1,0,1\n1,-1,0\n", "the bits 1 stand on lines 3 and 4"},
      {"00,1,0\n01,0,1\n10,-1,0\n011,0,-1\n", "line 5 has the bits 011"},
      {"0,1,0\n2,0,1\n", "line 3: bits must be 0s and 1s"},
      {"0000000000000,1,0\n", "line 2: bits has 13 digits; the limit is 12"},
      {"0,1,0\n1,1.0,-0\n", "lines 2 and 3 have the same point"},
      {"0,1,0\n1,1.00000001,0\n", "lines 2 and 3 have nearly the same point"},
      {"0,1e-30,0\n1,-1e-30,0\n", "at least 1e-06 V apart"},
      {"0,1,0\n1,nan,0\n", "line 3: i must be a finite number"},
      {"0,1,\n1,-1,0\n", "line 2: q must be a finite number"},
      {"0,1,0\n1,0,-1e30\n", "line 3: q is '-1e30'; it must be from -1000 to 1000"}};
  for (const auto& refused : cases)
    EXPECT_THAT(usage_error([&] { table_point(refused.first, 5); }), ::testing::HasSubstr(refused.second));
}

}  // namespace
}  // namespace linklab::testing
