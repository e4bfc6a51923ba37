// `decode` reads what other programs send, which may take forms that linklab's own transmitter never does.
#include <gmock/gmock.h>

#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

// Each frame in hex, between commas, with ! for a rejected stretch.
std::string frames_read(std::string_view flags, const Bits& signal) {
  const Decoded decoded = decode_bits(flags, signal);
  std::string text;
  for (const Frame& frame : decoded.frames)
    text += (frame.delivered() ? to_hex(to_bytes(decoded.payload(frame))) : "!") + ',';
  return text;
}

TEST(OtherSenders, SlipNeedsOnlyItsClosingEnd) {
  EXPECT_EQ(frames_read("--framing slip", bits_of_hex("48656c6c6fc0576f726c64c0")), "48656c6c6f,576f726c64,");
  EXPECT_EQ(frames_read("--framing slip", bits_of_hex("dbdc41c0c0c042c0")), "c041,42,");
  EXPECT_EQ(frames_read("--framing slip", bits_of_hex("4142")), "!,");
  // CRC-8/SMBUS of "123456789" is F4.
  EXPECT_EQ(frames_read("--framing slip --edc crc8 --check-position inside", bits_of_hex("313233343536373839f4c0")),
            "313233343536373839,");
  EXPECT_EQ(frames_read("--framing ppp", bits_of_hex("417e427e")), "!,42,");
}

TEST(OtherSenders, AFrameMayBeEmptyWhereThatDiffersFromFiller) {
  EXPECT_EQ(frames_read("--framing cobs", bits_of_hex("0100")), ",");
  EXPECT_EQ(frames_read("--framing cobs", bits_of_hex("02410001000000010100")), "41,,00,");
  EXPECT_EQ(frames_read("--framing cobs --edc crc8 --check-position inside", bits_of_hex("010100")), ",");
  EXPECT_EQ(frames_read("--framing cobs --edc crc8 --check-position inside", bits_of_hex("020700")), "!,");
  EXPECT_EQ(frames_read("--framing count", bits_of_hex("0241010242")), "41,,42,");
  EXPECT_EQ(frames_read("--framing count:self=false", bits_of_hex("000141")), ",41,");
  EXPECT_EQ(frames_read("--framing count", bits_of_hex("00")), "!,");
}

TEST(OtherSenders, FlagsMayBeShared) {
  const std::string flags = "--framing bit-stuffing:pad=false";
  EXPECT_EQ(frames_read(flags, bits_of("0111111 01111110 10000010 01111110")), "82,");
  EXPECT_EQ(frames_read(flags, bits_of("01111110 10000010 0111111 01111110 01000001 0111111 01111110")), "82,41,");
  EXPECT_EQ(frames_read(flags, bits_of("01111110 10000010 01111110 01000001 01111110")), "82,41,");
  EXPECT_EQ(frames_read("--framing bit-stuffing", bits_of_hex("7e827e417e")), "82,41,");
}

TEST(OtherSenders, InALinkThoseFormsAreDamage) {
  // The first flip spoils the opening END, and the others turn the code 02 into 01 and the payload into the delimiter.
  EXPECT_EQ(send("--framing slip --flip 0", bits_of_text("A")).tally.frames_undetected, 0U);
  EXPECT_EQ(send("--framing cobs --flip 6,7,15", bits_of_hex("01")).tally.frames_undetected, 0U);
}

TEST(OtherSenders, AMissingTailIsDoubted) {
  const std::string code = "--edc conv:k=4:g1=13:g2=15";
  EXPECT_THAT(decode_bits(code, bits_of("1110111010100010")).doubt, ::testing::HasSubstr("tail"));
  Bits whole = encode_bits(code, bits_of("10110011"));
  EXPECT_EQ(decode_bits(code, whole).doubt, "");
  whole.back() ^= 1;
  EXPECT_EQ(decode_bits(code, whole).doubt, "");

  const std::string inside = "--edc conv:k=5:g1=23:g2=35 --corrector-position inside";
  Bits coded = encode_bits(inside, bits_of_hex("41ff"));
  EXPECT_EQ(decode_bits(inside, coded).doubt, "");
  coded.resize(24);
  EXPECT_THAT(decode_bits(inside, coded).doubt, ::testing::HasSubstr("tail"));
}

TEST(CorrectorsInSeries, DecodeWithoutBeingToldTheirPadding) {
  const std::vector<std::string> correctors = {"conv",   "conv:k=4:g1=13:g2=15", "hamming", "hamming:r=4", "hamming74",
                                               "repeat", "interleave:depth=5",   "rs"};
  for (const char* front : {"--edc crc32+", "--edc ", "--framing hdlc --line-code 3b4b --edc crc8+"}) {
    for (const std::string& first : correctors) {
      for (const std::string& second : correctors) {
        for (const std::size_t bytes : {1, 2, 5}) {
          const std::string flags = front + first + '+' + second;
          const Bits message = random_bits(8 * bytes, bytes);
          const Decoded decoded = flags.find("line-code") == std::string::npos
                                      ? decode_bits(flags, encode_bits(flags, message))
                                      : decode_levels(flags, encode_levels(flags, message));
          EXPECT_EQ(decoded.delivered_bits(), message) << flags << ", " << bytes << " bytes";
          EXPECT_EQ(decoded.frames.size(), 1U) << flags << ", " << bytes << " bytes";
        }
      }
    }
  }
}

}  // namespace
}  // namespace linklab::testing
