#include <gmock/gmock.h>

#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

std::string refusal_of(const std::string& flags, const Bits& message = Bits(8)) {
  return usage_error([&] { send(flags, message); });
}

TEST(Options, SpecsAreReadInAnyCaseAndKeptUnderTheSchemesOwnName) {
  const Link link(
      bare_options("--line-code BIPOLAR:RZ=Yes:First=NEG --edc none+CRC8+Hamming74 --corrector-position Inside"));
  EXPECT_EQ(link.options().line_code, "ami:first=neg:rz=true");
  EXPECT_EQ(link.options().edc, "crc8+hamming74");
  EXPECT_TRUE(link.checks_inside());
}

TEST(Options, EachMistakeNamesItsCause) {
  EXPECT_THAT(refusal_of("--line-code manchestr"),
              AllOf(HasSubstr("Did you mean 'manchester'"), HasSubstr("nrz-polar")));
  EXPECT_THAT(refusal_of("--line-code fsk"), HasSubstr("belongs to --modulation"));
  EXPECT_THAT(refusal_of("--line-code ami:frist=neg"), HasSubstr("Did you mean 'first'"));
  EXPECT_THAT(refusal_of("--edc hamming:r=17"), HasSubstr("from 2 to 16"));
  EXPECT_THAT(refusal_of("--edc crc8+parity"), HasSubstr("at most one detector"));
  EXPECT_THAT(refusal_of("--edc hamming74+crc8"), HasSubstr("before any correctors"));
  EXPECT_THAT(refusal_of("--edc crc:width=8:poly=0x107"), HasSubstr("without the highest term"));
  EXPECT_THAT(refusal_of("--modulation fsk --samples-per-symbol 10"),
              AllOf(HasSubstr("f1=5 aliases"), HasSubstr("11 or more")));
  EXPECT_THAT(refusal_of("--sigma 1 --snr 3"), HasSubstr("only one"));
  EXPECT_THAT(refusal_of("--framing count", Bits(7)), HasSubstr("whole bytes"));
}

TEST(Options, APayloadThatCannotFitNamesTheLargestThatCan) {
  const Bits message(8UL * 300);
  EXPECT_THAT(refusal_of("--framing count --max-payload 255", message), ::testing::EndsWith(" 254"));
  EXPECT_THAT(refusal_of("--framing count --edc crc32+hamming74 --corrector-position inside", message),
              ::testing::EndsWith(" 123"));
  EXPECT_TRUE(send("--framing count:self=false --max-payload 255", message).tally.intact());
}

TEST(Options, TheWinnersNoiseLevelReplacesAnyOther) {
  EXPECT_EQ(overlay({{"sigma", "1"}, {"seed", "2"}}, {{"ebn0", "3"}}), (Settings{{"ebn0", "3"}, {"seed", "2"}}));
}

}  // namespace
}  // namespace linklab::testing
