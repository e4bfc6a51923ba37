#include <gmock/gmock.h>

#include <fstream>
#include <numeric>
#include <random>

#include "support/instruction_sets.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

// Each frame's payload in hex, or "rejected".
std::vector<std::string> frames_in(const std::string& flags, const Bits& line) {
  const Decoded decoded = decode_bits(flags, line);
  std::vector<std::string> frames;
  for (const Frame& frame : decoded.frames)
    frames.push_back(frame.delivered() ? to_hex(to_bytes(decoded.payload(frame))) : "rejected");
  return frames;
}

TEST(CrcCatalogue, EveryNameGivesItsCheckValue) {
  std::ifstream table(LINKLAB_SOURCE_DIR "/tests/data/crc_checks.tsv");
  table.ignore(1000, '\n');
  std::size_t names = 0;
  for (std::string name, check; table >> name >> check; ++names) {
    EXPECT_EQ(to_hex(to_bytes(encode_bits("--edc " + name, bits_of_text("123456789")))).substr(18), check) << name;
  }
  EXPECT_GT(names, 170U);
  EXPECT_EQ(Link(bare_options("--edc crc-16/x-25")).options().edc, "CRC-16/X-25");
  EXPECT_THAT(usage_error([] { send("--edc CCITT", {}); }), HasSubstr("CRC-16/KERMIT, CRC-16/IBM-3740"));
}

TEST(Hdlc, TakesSharedFlagsSharedZerosIdleAndAborts) {
  const std::string flag = "01111110", one = "10000000", two = "01000000";
  EXPECT_THAT(frames_in("--framing hdlc", bits_of(flag + one + flag + two + flag)), ElementsAre("01", "02"));
  EXPECT_THAT(frames_in("--framing hdlc", bits_of(flag + "1111110" + one + flag + "1111110" + two + flag)),
              ElementsAre("01", "02"));
  EXPECT_THAT(
      frames_in("--framing hdlc", bits_of("1111" + flag + flag + one + flag + "1111111111" + flag + two + flag + flag)),
      ElementsAre("01", "02"));
  EXPECT_THAT(frames_in("--framing hdlc", bits_of(flag + one + "1111111" + flag + two + flag)),
              ElementsAre("rejected", "02"));
}

TEST(Hdlc, AShortFrameIsNoiseUnlessItsCheckAgrees) {
  const std::string flags = "--framing hdlc:min=17 --edc CRC-16/IBM-SDLC";
  Bits line = encode_bits(flags, bits_of_text("Hi"));
  EXPECT_THAT(frames_in(flags, line), ElementsAre("4869"));
  line[8] ^= 1;
  EXPECT_THAT(frames_in(flags, line), ElementsAre());
}

TEST(Ppp, DropsBareControlCodesAndTakesAborts) {
  EXPECT_THAT(frames_in("--framing ppp", bits_of_hex("7e411142"
                                                     "7e437d7e"
                                                     "447e")),
              ElementsAre("4142", "rejected", "44"));
  EXPECT_THAT(frames_in("--framing ppp:accm=0", bits_of_hex("7e4111427e")), ElementsAre("411142"));
}

TEST(Cobs, ADamagedFrameCostsOnlyItself) {
  EXPECT_THAT(frames_in("--framing cobs", bits_of_hex("0902410002420000")), ElementsAre("rejected", "42"));
}

TEST(Uart, RejectsAWrongParityOrAMissingStopBit) {
  EXPECT_THAT(frames_in("--framing uart:bits=7:parity=even", bits_of("11 0 1000001 0 111 0 1100001 1 1")),
              ElementsAre("4143"));
  EXPECT_THAT(frames_in("--framing uart:bits=7:parity=even", bits_of("0 1000001 0 1 0 1100001 0 1")),
              ElementsAre("41", "rejected"));
  EXPECT_THAT(frames_in("--framing uart", bits_of("0 10000010 1 0 10000010 0 1")), ElementsAre("41", "rejected"));
  EXPECT_EQ(send("--framing uart --flip 19", bits_of_text("AAA")).tally.frames_ok, 0U);
}

// The checks are those of the packets that begin every enumeration: 2D 00 10, and a request that ends in DD 94.
TEST(Usb, ThePidPicksTheCheck) {
  EXPECT_EQ(to_bit_string(encode_bits("--framing usb", bits_of_hex("d2"))), "0000000101001011");
  const Bits data = encode_bits("--framing usb", bits_of_hex("c38006000100004000"));
  EXPECT_EQ(to_bit_string(std::span(data).last(16)), "1011101100101001");
  EXPECT_EQ(send("--framing usb --flip 20", bits_of_hex("2d0000")).tally.frames_rejected, 1U);
}

TEST(Ethernet, Over8b10bControlSymbolsOpenAndCloseIt) {
  const std::string levels = encode_levels("--framing ethernet --line-code 8b10b", bits_of_hex("4a"));
  EXPECT_EQ(levels.substr(0, 20),
            "++-++-+---"
            "+-+-+--+-+");  // K27.7, then D21.2, which is 55
  EXPECT_EQ(levels.substr(80, 20),
            "-+-+-+-+-+"
            "+-+++-+---");  // D10.2, then K29.7
  const Decoded decoded = decode_levels("--framing ethernet --line-code 8b10b", levels + levels);
  EXPECT_EQ(to_hex(to_bytes(decoded.delivered_bits())), "4a4a");
  EXPECT_EQ(decoded.frames.size(), 2U);
}

TEST(ReedSolomon, CorrectsSixteenBytesAndRefusesSeventeen) {
  std::mt19937 random(9);
  for (const std::string flags : {"--edc rs", "--edc rs:poly=0x187:first-root=112:prim=11"}) {
    for (std::size_t wrong = 1; wrong <= 17; ++wrong) {
      const Bits message = random_bits(8 * (wrong % 2 == 0 ? 223 : 40), wrong);
      Bytes word = to_bytes(encode_bits(flags, message));
      std::vector<std::size_t> places(word.size());
      std::iota(places.begin(), places.end(), 0);
      std::ranges::shuffle(places, random);
      for (const std::size_t place : std::span(places).first(wrong))
        word[place] ^= static_cast<std::uint8_t>(1 + random() % 255);
      EXPECT_EQ(decode_bits(flags, to_bits(word)).delivered_bits(), wrong <= 16 ? message : Bits{})
          << flags << ", " << wrong;
    }
  }
}

TEST(Viterbi, CorrectsAnyFourFlipsInALongBurst) {
  const Tally tally =
      send("--edc conv --max-payload 3000 --flip 0,1,2,5,8190,8191,8192,8194,48011", random_bits(24000, 10)).tally;
  EXPECT_EQ(tally.bit_errors, 0U);
  EXPECT_EQ(tally.frames_corrected, 1U);
}

TEST(Viterbi, EveryInstructionSetGivesThePlainDecodersBits) {
  std::vector<Report> reports;
  on_each_instruction_set([&](const std::string& name) {
    reports.push_back(send("--edc conv --max-payload 1100 --ebn0 1", random_bits(20000, 11)));
    EXPECT_EQ(reports.back(), reports.front()) << name;
  });
  EXPECT_GT(reports.front().tally.bit_errors, 100U);
}

TEST(Interleaver, RescuesHammingFromARunOfErrors) {
  const std::string run = " --flip 40,41,42,43,44,45,46,47";
  EXPECT_FALSE(send("--edc hamming:r=3" + run, bits_of_text("interleaved")).tally.intact());
  EXPECT_EQ(send("--edc hamming:r=3+interleave:depth=7" + run, bits_of_text("interleaved")).tally.frames_corrected, 1U);
}

TEST(Interleaver, KnowsWhereEachBitCameFrom) {
  const auto code = builtin_registry().make<Corrector>("interleave:depth=3");
  std::vector<std::uint64_t> origins;
  for (std::uint64_t at = 0; at < 8; ++at) origins.push_back(code->origin(at, 8));
  EXPECT_THAT(origins, ElementsAre(0, 3, 6, 1, 4, 7, 2, 5));
}

// Q(sqrt(2 g)) at 4 dB is 1.25e-2, as if nothing were repeated; a vote would give 2.7e-2. The count's error is 3%.
TEST(Repetition, SoftValuesLoseNothing) {
  EXPECT_NEAR(static_cast<double>(send("--edc repeat --ebn0 4", random_bits(100000, 12)).tally.bit_errors), 1250,
              4 * 35);
}

}  // namespace
}  // namespace linklab::testing
