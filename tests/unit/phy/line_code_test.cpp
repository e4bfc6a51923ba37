#include <gmock/gmock.h>

#include <fstream>
#include <sstream>

#include "linklab/core/word_book.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::string decoded_text(const std::string& code, std::string_view levels) {
  return to_bit_string(decode_levels("--line-code " + code, levels).delivered_bits());
}

TEST(BlockCodes, EightBTenBHasEveryWordOfTheStandard) {
  const auto code = builtin_registry().make_line_code("8b10b");
  std::ifstream table(LINKLAB_SOURCE_DIR "/tests/data/8b10b.tsv");
  std::size_t rows = 0;
  for (std::string line, name, byte, minus, plus; std::getline(table, line);) {
    if (line.starts_with('#')) continue;
    std::istringstream(line) >> name >> byte >> minus >> plus;
    const auto& all = code->word_book()->rows();
    const auto row = std::ranges::find(all, name, &WordBook::Row::name);
    ASSERT_NE(row, all.end()) << name;
    EXPECT_EQ(row->bits, std::stoul(byte, nullptr, 16)) << name;
    EXPECT_EQ(row->word, to_word(bits_of(minus))) << name;
    EXPECT_EQ(row->word_plus, to_word(bits_of(plus))) << name;
    ++rows;
  }
  EXPECT_EQ(rows, 268U);
}

TEST(BlockCodes, ForbiddenWordsAreViolationsAndDecodeAsTheNearest) {
  EXPECT_EQ(decoded_text("1b2b", "--++-+"), "010");
  EXPECT_THAT(decode_levels("--line-code 1b2b", "--++-+").violations, ElementsAre(0, 2));
  EXPECT_THAT(decode_levels("--line-code 3b4b", "+-+++-++").violations, ElementsAre(4));    // the disparity
  EXPECT_THAT(decode_levels("--line-code 4b5b", "++++-+++++").violations, ElementsAre(5));  // idle is not data
}

TEST(BlockCodes, ALoneNibbleAndAShortWordAreSentAsTheyAre) {
  EXPECT_EQ(encode_levels("--line-code 4b5b", bits_of("0001")), "-+--+");
  EXPECT_EQ(encode_levels("--line-code 4b5b", bits_of("1")), "+--+-");
  EXPECT_EQ(decoded_text("4b5b", "-+--+"), "0001");
}

TEST(BlockCodes, ViolationsInSeriesAreCountedInChips) {
  std::string levels = encode_levels("--line-code nrzi:stuff=2", bits_of("10010 00000 10011"));
  // One change is stuffed within the first word, and two within the second, which is forbidden.
  EXPECT_THAT(decode_levels("--line-code 4b5b+nrzi:stuff=2", levels).violations, ElementsAre(6));
  levels = encode_levels("--line-code ami:rz=true", bits_of("11110 00000"));
  EXPECT_THAT(decode_levels("--line-code 4b5b+ami:rz=true", levels).violations, ElementsAre(10));
  EXPECT_THAT(usage_error([] { send("--line-code mlt3+4b5b", {}); }), HasSubstr("A block code comes first"));
}

TEST(Alignment, SlipsOneChipForEachBadWindowUntilItLocks) {
  const Bits message = random_bits(8000, 5);
  const Decoded decoded =
      decode_levels("--line-code 8b10b:align=true", "+-+" + encode_levels("--line-code 8b10b", message));
  EXPECT_THAT(decoded.slips, ElementsAre(640, 1281, 1922));
  EXPECT_LT(decoded.violations.back(), 1922U);
  EXPECT_THAT(to_bit_string(decoded.delivered_bits()),
              ::testing::EndsWith(to_bit_string(std::span(message).last(6400))));
}

TEST(Alignment, IsStricterOnceLocked) {
  const auto slips = [](std::size_t window, std::size_t bad_words) {
    std::string levels = encode_levels("--line-code 1b2b", Bits(200));
    levels.replace(128 * window, 2 * bad_words, 2 * bad_words, '+');
    return decode_levels("--line-code 1b2b:align=true", levels).slips;
  };
  EXPECT_THAT(slips(0, 8), ElementsAre());
  EXPECT_THAT(slips(0, 9), ElementsAre(128));
  EXPECT_THAT(slips(1, 4), ElementsAre());
  EXPECT_THAT(slips(1, 5), ElementsAre(256));
}

TEST(LineCodes, ViolationsNameTheirRule) {
  const auto broken = [](const std::string& spec, std::string_view levels) {
    const Decoded decoded = decode_levels("--line-code " + spec, levels);
    const auto code = builtin_registry().make_line_code(spec);
    return std::to_string(decoded.violations.at(0)) + ": " +
           std::string(code->explain({.detail = decoded.broken_rules.at(0)}));
  };
  EXPECT_THAT(broken("hdb3", "+0-++00+00"), HasSubstr("4: marks alternate"));
  EXPECT_THAT(broken("hdb3", "+0000"), HasSubstr("4: 4 zeros"));
  EXPECT_THAT(broken("hdb3", "+-000-"), HasSubstr("5: Vs alternate"));
  EXPECT_THAT(broken("mlt3", "0+-"), HasSubstr("2: the level passes through 0"));
  EXPECT_THAT(broken("miller", "----"), HasSubstr("2: the level changes between two 0s"));
  EXPECT_THAT(broken("nrzi:stuff=2", "+++"), HasSubstr("2: a change is stuffed"));
}

TEST(LineCodes, TwoMarksBeforeAB6zsPatternAreNotAnInvertedOne) {
  EXPECT_EQ(decoded_text("b6zs", "0+-0-+0+-"), "011000000");
}

TEST(Scramblers, AnErrorStaysOneOrBecomesThree) {
  EXPECT_EQ(send("--scrambler prbs15 --flip 100", Bits(400)).tally.bit_errors, 1U);
  EXPECT_EQ(send("--scrambler g3ruh --flip 100", Bits(400)).tally.bit_errors, 3U);
}

}  // namespace
}  // namespace linklab::testing
