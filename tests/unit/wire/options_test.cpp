#include "linklab/wire/options.hpp"

#include <gtest/gtest.h>

namespace linklab::wire {
namespace {

TEST(WireOptions, ALaterOptionIsSentOnlyAwayFromItsDefault) {
  const std::vector<OptionSpec> table = {{.name = "old", .max = 9, .default_value = 1.0, .in_first_release = true},
                                         {.name = "later", .max = 9, .default_value = 1.0}};
  EXPECT_EQ(without_later_defaults({{"old", "1"}, {"later", "1.0"}}, table), (Settings{{"old", "1"}}));
  EXPECT_EQ(without_later_defaults({{"later", "2"}}, table), (Settings{{"later", "2"}}));
}

TEST(WireOptions, AChannelOfTheFirstReleaseIsSentAsItWasGiven) {
  const Settings channel = {{"sigma", "0"}, {"gain", "1"}, {"jitter", "0"}, {"seed", "0"}};
  EXPECT_EQ(options_for(Link({}), channel).channel, channel);
}

TEST(WireOptions, TheDefaultLinkIsWhatTheFirstReleaseSent) {
  EXPECT_EQ(options_for(Link({}), {}).link, (Settings{{"check-position", "outside"},
                                                      {"corrector-position", "outside"},
                                                      {"edc", "crc32"},
                                                      {"frames-per-burst", "1"},
                                                      {"framing", "byte-stuffing"},
                                                      {"line-code", "nrz-polar"},
                                                      {"max-payload", "128"},
                                                      {"modulation", "ask"},
                                                      {"samples-per-symbol", "100"},
                                                      {"scrambler", "none"},
                                                      {"symbol-rate", "480"},
                                                      {"timing", "ideal"}}));
}

}  // namespace
}  // namespace linklab::wire
