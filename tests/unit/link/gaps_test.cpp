#include <gtest/gtest.h>

#include "linklab/link/link.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

using Gaps = std::vector<Gap>;

// A frame of two bytes has 8 + 16 + 8 + 32 bits.
const std::string four_frames_a_burst = "--framing byte-stuffing --edc crc32 --max-payload 2 --frames-per-burst 4 ";

TEST(Gaps, NameTheLostFramesAndTheirBytes) {
  const Bits message = bits_of_text("abcdefg");
  EXPECT_EQ(send(four_frames_a_burst, message).missing, Gaps{});
  EXPECT_EQ(send(four_frames_a_burst + "--flip 74", message).missing, (Gaps{{{1, 2}, {2, 4}}}));
  EXPECT_EQ(send(four_frames_a_burst + "--flip 10,138,202", message).missing,
            (Gaps{{{0, 1}, {0, 2}}, {{2, 4}, {4, 7}}}));
  EXPECT_EQ(send(four_frames_a_burst + "--flip-rate 0.5", bits_of_text("abcdefghijk")).missing,
            (Gaps{{{0, 6}, {0, 11}}}));
}

TEST(Gaps, TellAFrameThatWasDeliveredWrongFromOneThatWasCutOut) {
  const std::string unchecked = "--framing byte-stuffing --edc none --max-payload 2 --frames-per-burst 4 ";
  const Report report = send(unchecked + "--flip 10,34", bits_of_text("abcdefgh"));
  EXPECT_EQ(report.payload, to_bytes(bits_of_text("Abefgh")));
  EXPECT_EQ(report.missing, (Gaps{{{0, 1}, {0, 2}, true}, {{1, 2}, {2, 4}, false}}));
}

TEST(Gaps, TellEqualFramesApart) {
  for (std::uint64_t frame = 0; frame < 4; ++frame) {
    EXPECT_EQ(send(four_frames_a_burst + "--flip " + std::to_string(64 * frame + 10), bits_of_text("aaaaaaaa")).missing,
              (Gaps{{range_at(frame, 1), range_at(2 * frame, 2)}}));
  }
}

TEST(Gaps, AreExactlyWhatTheDeliveredBytesLackInEveryFraming) {
  const Bits message = random_bits(8 * 1001, 3);
  for (const SchemeInfo* scheme : builtin_registry().schemes()) {
    if (scheme->kind != SchemeKind::framing) continue;
    const Report report =
        send("--edc crc32 --max-payload 10 --frames-per-burst 5 --flip-rate 0.002 --framing " + scheme->name, message);
    ASSERT_GT(report.missing.size(), 3U) << scheme->name;
    Bytes rest = to_bytes(message);
    for (const Gap& gap : Gaps(report.missing.rbegin(), report.missing.rend()))
      rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(gap.bytes.begin),
                 rest.begin() + static_cast<std::ptrdiff_t>(gap.bytes.end));
    EXPECT_EQ(report.payload, rest) << scheme->name;
  }
}

}  // namespace
}  // namespace linklab::testing
