// Runs each fuzz target on its seeds, and on the inputs that once made linklab fail. It needs no libFuzzer.
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>

#include "fuzz/target.hpp"
#include "support/process.hpp"

namespace linklab::fuzz {
namespace {

const std::filesystem::path kept_inputs = LINKLAB_SOURCE_DIR "/tests/fuzz/regressions";

class Fuzzed : public ::testing::TestWithParam<std::size_t> {};

TEST_P(Fuzzed, SurvivesItsSeedsWholeAndCutShort) {
  const Target& target = targets()[GetParam()];
  const std::vector<std::string> seeds = target.seeds();
  ASSERT_FALSE(seeds.empty());
  for (const std::string& seed : seeds) {
    EXPECT_NO_THROW(target.run(seed)) << seed.substr(0, 200);
    EXPECT_NO_THROW(target.run(seed.substr(0, seed.size() * 2 / 3))) << seed.substr(0, 200);
  }
}

INSTANTIATE_TEST_SUITE_P(Each, Fuzzed, ::testing::Range<std::size_t>(0, targets().size()),
                         [](const auto& instance) { return targets()[instance.param].name; });

TEST(FuzzRegressions, NoneFailsAgain) {
  std::size_t replayed = 0;
  for (const auto& folder : std::filesystem::directory_iterator(kept_inputs)) {
    const auto target = std::ranges::find(targets(), folder.path().filename().string(), &Target::name);
    ASSERT_NE(target, targets().end()) << folder.path() << " is named after no target";
    for (const auto& input : std::filesystem::directory_iterator(folder)) {
      EXPECT_NO_THROW(target->run(testing::read_file(input.path()))) << input.path();
      ++replayed;
    }
  }
  EXPECT_GT(replayed, 0U);
}

}  // namespace
}  // namespace linklab::fuzz
