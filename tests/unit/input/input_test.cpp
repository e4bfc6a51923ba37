#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "linklab/core/errors.hpp"
#include "linklab/input/message.hpp"
#include "linklab/input/typed.hpp"
#include "support/process.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

auto refuses_typing(const char* phrase) { return ::testing::ThrowsMessage<UsageError>(::testing::HasSubstr(phrase)); }

// Each message in brackets, with a bar after each burst.
std::string outline_of(MessageSource source, std::size_t burst_bytes) {
  std::string outline;
  Bits bits;
  while (source.next_message()) {
    outline += '[';
    while (source.next_burst(bits, 8 * burst_bytes)) {
      const Bytes bytes = to_bytes(bits);
      outline.append(bytes.begin(), bytes.end()) += '|';
    }
    outline += ']';
  }
  return outline;
}

TEST(TypedInput, BitsAreReadAsPeopleWriteThem) {
  for (const char* text : {"1011", "1 0 1 1", "10_11", "0b1011", "0B10 0b11", "[1, 0, 1, 1]", "10\u00a011\r\n"}) {
    EXPECT_EQ(parse_bits("--bits", text), bits_of("1011")) << text;
  }
  EXPECT_EQ(parse_bits("--bits", ""), Bits{});
}

TEST(TypedInput, HexIsReadAsPeopleWriteIt) {
  for (const char* text : {"7e0b", "0x7E 0x0B", "7e:0b", "0X7E0B", "{0x7e, 0xb}", "7e\u202f0b"}) {
    EXPECT_EQ(parse_hex("--hex", text), (Bytes{0x7E, 0x0B})) << text;
  }
}

TEST(TypedInput, LevelsAreReadAsPeopleWriteThem) {
  for (const char* text : {"+1 -1 0", "+-0", "+ - 0", "+1-10", "[1, -1, 0]", "1\u00a0\u22121 0", "1.0 -1e0 -0"}) {
    EXPECT_EQ(parse_levels("--levels", text), (std::vector<float>{1, -1, 0})) << text;
  }
  EXPECT_EQ(parse_levels("--levels", "5 -12 0"), (std::vector<float>{5, -12, 0}));
  EXPECT_EQ(parse_levels("--levels", "01 10"), (std::vector<float>{0, 1, 1, 0}));
  EXPECT_EQ(parse_levels("--levels", "0.25 + -10"), (std::vector<float>{0.25, 1, -10}));
}

TEST(TypedInput, ABadCharacterIsShownWithItsPosition) {
  EXPECT_THAT([] { parse_bits("--bits", "1\u00a00é1"); }, refuses_typing("--bits: 'é' at position 4 is not a bit"));
  EXPECT_THAT([] { parse_bits("--bits", "0b"); }, refuses_typing("'b' at position 2"));
  EXPECT_THAT([] { parse_bits("--bits", "1 -1"); }, refuses_typing("'-' at position 3"));
  EXPECT_THAT([] { parse_hex("--hex", "7e 4 8"); }, refuses_typing("'4' at position 4 has an odd number"));
  EXPECT_THAT([] { parse_levels("--levels", "1120"); }, refuses_typing("'2' at position 3"));
  EXPECT_THAT([] { parse_levels("--levels", "01 12"); }, refuses_typing("'2' at position 5"));
  EXPECT_THAT([] { parse_levels("--levels", "0.5 nan"); }, refuses_typing("'nan' at position 5"));
  EXPECT_THAT([] { parse_levels("--levels", "1 1e99"); }, refuses_typing("'1e99' at position 3"));
}

TEST(MessageSources, CutAMessageIntoBursts) {
  const Scratch scratch;
  EXPECT_EQ(outline_of(MessageSource(bits_of_text("abcde"), MessageForm::bits), 2), "[ab|cd|e|]");
  EXPECT_EQ(outline_of(MessageSource(Bits{}, MessageForm::bits), 2), "[]");
  EXPECT_EQ(outline_of(MessageSource(InputFile(scratch.write("file", "ab\r\n"))), 2), "[ab|\r\n|]");
  EXPECT_EQ(MessageSource(InputFile(scratch.path("file"))).size_bytes(), 4);
}

TEST(MessageSources, MakeEachLineAMessage) {
  const Scratch scratch;
  InputFile file(scratch.write("lines", "\nabc\nab\r\n\n\r\na\rb\nend"));
  EXPECT_EQ(outline_of(MessageSource::lines_of(std::move(file), false), 2), "[ab|c|][ab|][a\r|b|][en|d|]");
  EXPECT_EQ(outline_of(MessageSource::lines_of(InputFile(scratch.path("lines")), true), 2),
            "[][ab|c|][ab|][][][a\r|b|][en|d|]");
}

}  // namespace
}  // namespace linklab::testing
