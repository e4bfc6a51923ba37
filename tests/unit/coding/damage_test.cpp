#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "linklab/link/recording_receiver.hpp"
#include "linklab/link/transmitter.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(Hamming, CorrectsEachSingleFlip) {
  const Bits message = bits_of_text("Hi!");
  for (const char* code : {"hamming74", "hamming:r=2", "hamming:r=3", "hamming:r=4", "hamming:r=5:secded=true"}) {
    const std::string flags = fmt::format("--edc {}", code);
    for (std::size_t at = 0; at < encode_bits(flags, message).size(); ++at) {
      const Tally tally = send(fmt::format("{} --flip {}", flags, at), message).tally;
      const bool filler = code == std::string_view("hamming74") && at % 8 == 0;
      EXPECT_TRUE(tally.intact()) << code << " at " << at;
      EXPECT_EQ(tally.raw_bit_errors, 1U);
      EXPECT_EQ(tally.frames_corrected, filler ? 0U : 1U) << code << " at " << at;
    }
  }
}

TEST(Hamming, SecdedReportsEachDoubleFlipThatPlainHammingGetsWrong) {
  for (int first = 0; first < 7; ++first) {
    for (int second = first + 1; second < 7; ++second) {
      const std::string flips = fmt::format(" --flip {},{}", first, second);
      EXPECT_EQ(send("--edc hamming:r=3" + flips, bits_of("1011")).tally.frames_undetected, 1U);
      const Tally tally = send("--edc hamming:r=3:secded=true" + flips, bits_of("1011")).tally;
      EXPECT_EQ(tally.frames_rejected, 1U);
      EXPECT_EQ(tally.frames_undetected, 0U);
    }
  }
}

TEST(Hamming, InsideTheFrameCorrectsThePayloadButNotTheFlags) {
  const std::string flags = "--framing byte-stuffing --edc crc8+hamming:r=3 --corrector-position inside --flip ";
  const Tally corrected = send(flags + "10", bits_of_text("Hi")).tally;
  EXPECT_EQ(corrected.frames_corrected, 1U);
  EXPECT_EQ(corrected.bit_errors, 1U);
  EXPECT_EQ(send(flags + "3", bits_of_text("Hi")).tally.frames_lost(), 1U);
}

TEST(Hamming, AnInnerCodesCorrectionCountsForTheFrameThatItLiesIn) {
  const Tally tally =
      send("--edc hamming74+hamming:r=3 --max-payload 1 --frames-per-burst 3 --flip 60", bits_of_text("abc")).tally;
  EXPECT_EQ(tally.frames_ok, 3U);
  EXPECT_EQ(tally.frames_corrected, 1U);
}

TEST(Detectors, Crc32RejectsWhatIsDamaged) {
  const Tally tally =
      send("--framing byte-stuffing --edc crc32 --max-payload 16 --flip-rate 0.02", random_bits(400000, 3)).tally;
  EXPECT_GT(tally.frames_lost(), 2900U);
  EXPECT_GT(tally.frames_ok, 40U);
  EXPECT_EQ(tally.frames_undetected, 0U);
}

TEST(Detectors, TwoFlipsFoolParity) {
  const std::string flags = "--framing byte-stuffing --edc parity --flip ";
  const Report fooled = send(flags + "14,15", bits_of_text("Hi"));
  EXPECT_EQ(fooled.tally.frames_undetected, 1U);
  EXPECT_EQ(fooled.tally.frames_lost(), 1U);
  EXPECT_EQ(fooled.payload, (Bytes{'K', 'i'}));
  const Report caught = send(flags + "15", bits_of_text("Hi"));
  EXPECT_EQ(caught.tally.frames_rejected, 1U);
  EXPECT_EQ(caught.payload, Bytes{});
}

TEST(Detectors, WideAndOddCrcsGiveTheirCheckValues) {
  const auto check = [](const std::string& spec) {
    return to_hex(to_bytes(encode_bits("--edc crc:" + spec, bits_of_text("123456789")))).substr(18);
  };
  EXPECT_EQ(check("width=3:poly=3:xorout=7"), "04");                         // CRC-3/GSM
  EXPECT_EQ(check("width=12:poly=0x80f:refout=true"), "af0d");               // CRC-12/UMTS
  EXPECT_EQ(check("width=64:poly=0x42f0e1eba9ea3693"), "6c40df5f0b497347");  // CRC-64/ECMA-182
}

// Damage ends somewhere in frame 1, so frame 3 is the second whole frame after it.
TEST(Framings, FindTheirWayBack) {
  std::mt19937 random(4);
  const std::array<std::uint8_t, 5> awkward = {0x7E, 0x7D, 0xFF, 0x3F, 0x00};
  for (const char* framing :
       {"byte-stuffing", "bit-stuffing", "bit-stuffing:pad=false", "hdlc", "ppp", "slip", "cobs"}) {
    for (const char* check :
         {"crc32", "crc32 --check-position inside", "crc:generator=11011110010001101101011000101"}) {
      const std::string flags = fmt::format("--framing {} --edc {} --max-payload 4", framing, check);
      for (int trial = 0; trial < 200; ++trial) {
        Bytes message(20);
        for (auto& byte : message)
          byte = trial % 2 == 0 ? awkward.at(random() % 5) : static_cast<std::uint8_t>(random());
        Bits line = encode_bits(flags, to_bits(message));
        const std::size_t damaged = encode_bits(flags, to_bits(std::span(message).first(8))).size();
        for (auto flips = 1 + random() % 12; flips > 0; --flips) line[random() % damaged] ^= 1;
        EXPECT_THAT(to_hex(to_bytes(decode_bits(flags, line).delivered_bits())),
                    ::testing::EndsWith(to_hex(std::span(message).last(8))))
            << flags;
      }
    }
  }
}

TEST(Framings, ABadCountCostsTheRestOfTheBurst) {
  const std::string flags = "--framing count --edc crc32 --max-payload 2 --frames-per-burst 4 --flip ";
  const Tally bad_count = send(flags + "56", bits_of_text("aabbccdd")).tally;
  EXPECT_EQ(bad_count.frames_ok, 1U);
  EXPECT_EQ(bad_count.frames_rejected, 1U);
  EXPECT_EQ(send(flags + "66", bits_of_text("aabbccdd")).tally.frames_ok, 3U);
}

TEST(Framings, ALongRunOfEscapedFlagsIsRefusedInGoodTime) {
  const Tally tally =
      send("--framing byte-stuffing --edc crc32 --max-payload 65535 --flip 1048570", to_bits(Bytes(65535, 0x7E))).tally;
  EXPECT_EQ(tally.frames_rejected, 1U);
  EXPECT_EQ(tally.frames_ok, 0U);
}

TEST(Scorer, ADamagedFrameThatEqualsALaterOneCostsOnlyItself) {
  const Tally tally = send("--max-payload 1 --frames-per-burst 5 --flip 7", bits_of_text("bxyzc")).tally;
  EXPECT_EQ(tally.frames_ok, 4U);
  EXPECT_EQ(tally.frames_undetected, 1U);
}

TEST(Scorer, EqualFramesMatchOnceEach) {
  const Tally tally = send("--max-payload 1 --frames-per-burst 100 --flip 7,407", to_bits(Bytes(100, 'a'))).tally;
  EXPECT_EQ(tally.frames_ok, 98U);
  EXPECT_EQ(tally.frames_undetected, 2U);
}

TEST(Channel, FlipsAtTheRateAsked) {
  const Tally tally = send("--flip-rate 0.01", Bits(1000000)).tally;
  EXPECT_NEAR(static_cast<double>(tally.bit_errors), 10000, 4 * std::sqrt(9900));
  EXPECT_EQ(send("--flip-rate 1", Bits(999)).tally.bit_errors, 999U);
}

TEST(Channel, SwappedWiresHarmNrzButNotAmi) {
  EXPECT_EQ(send("--line-code nrz-polar --invert", bits_of_text("Hi")).tally.bit_errors, 16U);
  const Tally ami = send("--line-code ami --invert", bits_of_text("Hi")).tally;
  EXPECT_TRUE(ami.intact());
  EXPECT_EQ(ami.violations, 0U);
}

TEST(Channel, AnOffsetHarmsNrzButNotManchester) {
  EXPECT_EQ(send("--line-code nrz-polar --noise-mean 1.5", bits_of("0110")).tally.bit_errors, 2U);
  EXPECT_EQ(send("--line-code manchester --noise-mean 1.5", bits_of("0110")).tally.bit_errors, 0U);
}

TEST(Channel, DamagesAndDropsChips) {
  EXPECT_EQ(send("--line-code ami --flip-chips 0,1", bits_of("01000000")).payload, Bytes{0x80});
  EXPECT_EQ(send("--line-code nrz --drop-chips 0", bits_of("01000000 0")).payload, Bytes{0x80});
  EXPECT_THAT(usage_error([] { send("--flip 8", Bits(8)); }), HasSubstr("numbered 0 to 7"));
  EXPECT_THAT(usage_error([] { send("--line-code ami --drop-chips 8", Bits(8)); }), HasSubstr("8 chips"));
}

TEST(LineCodes, ReportViolationsByChip) {
  EXPECT_THAT(decode_levels("--line-code ami", "+0-0-+").violations, ElementsAre(4));
  EXPECT_THAT(decode_levels("--line-code manchester", "0++++0+").violations, ElementsAre(2, 6));
}

TEST(ShortenedWords, AreReadFromARecordingWhoseLastSymbolHasFiller) {
  for (const std::string edc : {"ldpc", "rs:n=31:k=21:m=5", "polar:list=8"}) {
    for (const std::string text : {"Hello", "Hello!", "Hello, you"}) {
      LinkOptions options = bare_options("--framing hdlc --modulation qpsk --samples-per-symbol 16 --edc crc32+" + edc);
      options.single_burst = true;
      const Link sender(options);
      options.timing = Timing::recover;
      const Link link(options);
      Transmitter transmitter(sender);
      RecordingReceiver receiver(link, nullptr, true);  // so that the carrier is half a turn out
      transmitter.begin_burst(0, bits_of_text(text));
      for (std::vector<float> block; transmitter.next_samples(block);) receiver.push_samples(block);
      EXPECT_EQ(receiver.finish().delivered_bits(), bits_of_text(text)) << edc << ", " << text;
    }
  }
}

}  // namespace
}  // namespace linklab::testing
