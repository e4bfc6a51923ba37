#include "linklab/text/text_decoder.hpp"

#include <gmock/gmock.h>

#include "support/links.hpp"

namespace linklab::testing {
namespace {

using namespace std::string_literals;

// "a,µ" and U+1D11E, which takes two units of UTF-16.
const std::string sample_utf8 = "a,\xC2\xB5\xF0\x9D\x84\x9E";
const std::string sample_little = "a\0,\0\xB5\0\x34\xD8\x1E\xDD"s, sample_big = "\0a\0,\0\xB5\xD8\x34\xDD\x1E"s;

TEST(TextDecoder, GivesUtf8ForEachEncodingInPiecesOfAnySize) {
  for (const std::string& bytes : {sample_utf8, "\xEF\xBB\xBF" + sample_utf8, sample_little, "\xFF\xFE" + sample_little,
                                   sample_big, "\xFE\xFF" + sample_big}) {
    for (std::size_t size = 1; size <= bytes.size(); ++size) {
      const TextSource source = as_utf8("f", [size, rest = std::string_view(bytes)]() mutable {
        const std::string_view piece = rest.substr(0, size);
        rest.remove_prefix(piece.size());
        return piece;
      });
      std::string text;
      for (auto piece = source(); !piece.empty(); piece = source()) text += piece;
      EXPECT_EQ(text, sample_utf8) << ::testing::PrintToString(bytes) << " by " << size;
    }
  }
}

TEST(TextDecoder, KeepsTextsThatAreTooShortToTell) {
  EXPECT_EQ(decoded_text("f", ""), "");
  EXPECT_EQ(decoded_text("f", "10"), "10");
  EXPECT_EQ(decoded_text("f", "\xEF\xBB\xBF"), "");
}

TEST(TextDecoder, NamesWhatItCannotRead) {
  const auto why = [](const std::string& bytes) { return usage_error([&] { decoded_text("f", bytes); }); };
  EXPECT_THAT(why("\xFF\xFE" + sample_little.substr(0, 8)), ::testing::HasSubstr("breaks off at byte 8"));
  EXPECT_THAT(why("\xFE\xFF\xDD\x1E\0a"s), ::testing::HasSubstr("breaks off at byte 2"));
  EXPECT_THAT(why("\xFF\xFE\0\0a\0\0\0"s), ::testing::HasSubstr("f is UTF-32"));
}

}  // namespace
}  // namespace linklab::testing
