#include "linklab/wire/link_settings.hpp"

#include <gtest/gtest.h>

namespace linklab::wire {
namespace {

TEST(LinkSettings, ALaterOptionIsSentOnlyAwayFromItsDefault) {
  const Settings first_release = link_settings({});
  Settings defaults = first_release;
  defaults["later"] = "none";
  EXPECT_EQ(without_later_defaults(defaults, defaults), first_release);

  Settings chosen = defaults;
  chosen["later"] = "something";
  EXPECT_EQ(without_later_defaults(chosen, defaults), chosen);
}

TEST(LinkSettings, TheDefaultLinkIsWhatTheFirstReleaseSent) {
  EXPECT_EQ(link_settings({}), (Settings{{"check-position", "outside"},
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
