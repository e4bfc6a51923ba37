#include "linklab/sweep/grid.hpp"

#include <gmock/gmock.h>

#include "linklab/core/errors.hpp"

namespace linklab {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(LevelList, RangesDoNotDrift) {
  EXPECT_THAT(parse_level_list("--x", "0:0.1:1"), ElementsAre(0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1));
  EXPECT_THAT(parse_level_list("--x", "-0.3:0.1:0.1"), ElementsAre(-0.3, -0.2, -0.1, 0, 0.1));
  EXPECT_THAT(parse_level_list("--x", "1e-9:1e-9:3e-9"), ElementsAre(1e-9, 2e-9, 3e-9));
  EXPECT_THAT(parse_level_list("--x", "0:3:8"), ElementsAre(0, 3, 6));
  EXPECT_THAT(parse_level_list("--x", "5, 0:1:2, 1.0, 7:1:7"), ElementsAre(5, 0, 1, 2, 7));
}

TEST(Grid, ListsMultiplyOutWithoutRepeats) {
  const Grid grid(
      {{"modulation", "ask,fsk,ASK"}, {"edc", "none,crc8+hamming74"}, {"ebn0", "1,2"}, {"flip-rate", "0.01"}}, 7);
  ASSERT_EQ(grid.size(), 8U);
  const Record& last = grid.plan(7);
  EXPECT_EQ(last.link.at("modulation"), "fsk");
  EXPECT_THAT(last.link.at("edc"), HasSubstr("crc8+hamming"));
  EXPECT_EQ(last.link.at("framing"), "none");
  EXPECT_EQ(last.level, "ebn0_db");
  EXPECT_EQ(last.ebn0_db, 2);
  EXPECT_EQ(last.flip_rate, 0.01);
  EXPECT_EQ(last.seed, 7U);
}

TEST(Grid, AFlipRateMayBeTheLevel) {
  const Grid grid({{"flip-rate", "0.1,0.2"}, {"seed", "3"}}, 7);
  EXPECT_EQ(grid.plan(1).level, "flip_rate");
  EXPECT_EQ(grid.plan(1).level_value(), 0.2);
  EXPECT_EQ(grid.plan(1).ebn0_db, std::nullopt);
  EXPECT_EQ(grid.seed(), 3U);
}

TEST(Grid, TakesAPresetUnderItsOtherOptions) {
  const Grid grid({{"preset", "10base-t"}, {"max-payload", "100"}, {"ebn0", "9"}}, 7);
  EXPECT_THAT(grid.plan(0).link.at("framing"), HasSubstr("ethernet"));
  EXPECT_EQ(grid.plan(0).link.at("max-payload"), "100");
}

TEST(Grid, RefusesWhatCannotRun) {
  const std::vector<std::pair<Settings, std::string>> cases = {
      {{}, "needs a level"},
      {{{"ebn0", "5"}, {"line_code", "ami"}}, "Did you mean 'line-code'?"},
      {{{"ebn0", ""}}, "is empty"},
      {{{"ebn0", "5:1:0"}}, "backward"},
      {{{"ebn0", "5:-1:0"}}, "backward"},
      {{{"ebn0", "0:0:5"}}, "step of 0"},
      {{{"ebn0", "0:5"}}, "start:step:stop"},
      {{{"ebn0", "0:1e-300:5"}}, "at most 10000"},
      {{{"ebn0", "0:0.001:6"}, {"modulation", "ask,fsk"}}, "at most 10000"},
      {{{"jitter", "0.1"}}, "needs a level"},
      {{{"ebn0", "0:0.01:2"}, {"gain", "1:1:100"}}, "at most 10000"},
      {{{"jitter", "0,0.3"}}, "--jitter"},
      {{{"ebn0", "1,2"}, {"sigma", "1"}}, "only one"},
      {{{"sigma", "1,-1"}}, "negative"},
      {{{"sigma", "1"}, {"modulation", "ask,"}}, "empty item"},
      {{{"sigma", "1"}, {"modulation", "ask,fks"}}, "fks"},
      {{{"sigma", "1"}, {"precision", "0.1"}}, "--engine rare"},
      {{{"sigma", "9,0"}, {"max-bits", "0"}}, "no noise"},
      {{{"ebn0", "30"}, {"max-bits", "0"}}, "too rare"},
      {{{"sigma", "1"}, {"max-bits", "0"}, {"max-errors", "0"}}, "never end"}};
  for (const auto& refused : cases)
    EXPECT_THAT([&] { Grid(refused.first, 1); }, ThrowsMessage<UsageError>(HasSubstr(refused.second)));
}

TEST(Grid, NamesHowSavedResultsDiffer) {
  const Settings settings{{"modulation", "ask"}, {"ebn0", "1,2"}};
  const std::vector saved{Grid(settings, 1).plan(0)};
  EXPECT_NO_THROW(Grid(settings, 1).check_saved("f", saved));
  const std::vector<std::pair<Settings, std::string>> cases = {
      {{{"seed", "2"}}, "seed is '1', and this sweep's is '2'"},
      {{{"modulation", "fsk"}}, "modulation"},
      {{{"ebn0", "0,2"}}, "ebn0_db"},
      {{{"ebn0", "1,3"}}, "grid"},
      {{{"snr", "1,2"}}, "level"},
      {{{"engine", "waveform"}}, "engine"},
      {{{"max-errors", "5"}}, "max_errors"},
      {{{"invert", "true"}}, "invert"}};
  for (const auto& other : cases) {
    EXPECT_THAT([&] { Grid(overlay(settings, other.first), 1).check_saved("f", saved); },
                ThrowsMessage<UsageError>(HasSubstr(other.second)));
  }
}

TEST(Grid, NoticesAChangedTable) {
  const auto grid_with = [](const std::string& table) {
    return Grid({{"line-code", "mbnb:table=a,b.csv"}, {"sigma", "1"}}, 1, [&](const std::string&) { return table; });
  };
  const std::vector saved{grid_with("bits,word\n0,01\n1,10\n").plan(0)};
  EXPECT_THAT([&] { grid_with("bits,word\n0,10\n1,01\n").check_saved("f", saved); },
              ThrowsMessage<UsageError>(HasSubstr("other contents")));
}

}  // namespace
}  // namespace linklab
