// Line codes whose decoder follows from their rule, beside the built-in codes that have their own.
#include <gmock/gmock.h>

#include "linklab/link.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

struct RuleReading {
  std::vector<Soft> bits;
  std::vector<std::uint64_t> violations;
};

RuleReading read_values(const LineCode& code, std::span<const Soft> values) {
  RuleReading reading;
  Marks marks;
  const auto decoder = code.decoder();
  for (std::size_t at = 0; at < values.size(); at += 3)
    decoder->push(at_most(values.subspan(at), 3), reading.bits, marks);
  decoder->finish(reading.bits, marks);
  for (const Mark& mark : marks.all()) reading.violations.push_back(mark.in.begin / values_per_chip(code.alphabet()));
  return reading;
}

std::vector<Soft> rails_of(std::string_view levels) {
  std::vector<Soft> rails;
  for (const char level : levels) rails.insert(rails.end(), {to_soft(level == '+'), to_soft(level == '-')});
  return rails;
}

Bits decided(const RuleReading& reading) {
  Bits bits;
  append_hard(bits, reading.bits);
  return bits;
}

const CodeRule ami_rule{.alphabet = Alphabet::ternary, .start = 1, .step = [](CodeRule::State sign, unsigned bit) {
                          return bit == 1 ? CodeRule::Step{chip_text({sign}), -sign} : CodeRule::Step{"0", sign};
                        }};

TEST(RuleCode, ReadsWhatTheBuiltInCodeSends) {
  const Bits bits = random_bits(500, 1);
  const RuleReading reading = read_values(*line_code_from(ami_rule), rails_of(encode_levels("--line-code ami", bits)));
  EXPECT_EQ(decided(reading), bits);
  EXPECT_THAT(reading.violations, ::testing::IsEmpty());
}

TEST(RuleCode, MarksAViolationOnceAndFindsItsStateAgain) {
  const RuleReading reading = read_values(*line_code_from(ami_rule), rails_of("+0+-0+"));
  EXPECT_EQ(to_bit_string(decided(reading)), "101101");
  EXPECT_THAT(reading.violations, ::testing::ElementsAre(2));
}

// For Manchester, the best decision is the difference of the two halves.
TEST(RuleCode, KeepsSoftValuesAndMarksAShortEnd) {
  const auto code = line_code_from({.step = [](auto, unsigned bit) { return CodeRule::Step{bit == 1 ? "+-" : "-+"}; }});
  const RuleReading reading = read_values(*code, std::vector{0.75F, -0.5F, 0.25F, 1.0F, 1.0F});
  EXPECT_THAT(reading.bits, ::testing::ElementsAre(1.25F, -0.75F));
  EXPECT_THAT(reading.violations, ::testing::ElementsAre(2, 4));
}

TEST(RuleCode, ReadsWordsOfSeveralBits) {
  const auto step = [](auto, unsigned word) { return CodeRule::Step{std::array{"--+", "-+-", "+--", "+++"}.at(word)}; };
  const auto code = line_code_from({.word_bits = 2, .step = step});
  EXPECT_EQ(to_bit_string(decided(read_values(*code, std::vector<Soft>{1, -1, -1, 1, 1, -0.1F, -1, 1, -1}))), "101101");
}

TEST(RuleCode, NamesWhatIsWrongWithARule) {
  const auto why = [](const char* zero, const char* one, unsigned word_bits = 1) {
    const auto step = [=](auto, unsigned bit) { return CodeRule::Step{bit == 1 ? one : zero}; };
    return usage_error([&] { line_code_from({.word_bits = word_bits, .step = step}); });
  };
  EXPECT_THAT(why("+", "+"), ::testing::HasSubstr("the same chips for two words"));
  EXPECT_THAT(why("+", "--"), ::testing::HasSubstr("different numbers of chips"));
  EXPECT_THAT(why("0", "+"), ::testing::HasSubstr("0 only with Alphabet::ternary"));
  EXPECT_THAT(why("-", "+", 40), ::testing::HasSubstr("word_bits from 1 to 16"));
}

}  // namespace
}  // namespace linklab::testing
