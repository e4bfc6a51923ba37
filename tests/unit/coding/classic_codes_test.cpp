#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "code_support.hpp"
#include "linklab/core/working.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

using ::testing::HasSubstr;

std::string link_refusal(const std::string& flags) {
  return usage_error([&] { Link(bare_options(flags)); });
}

TEST(ClassicCodes, GiveThePublishedCodewords) {
  const auto hex = [](std::string_view flags, std::string_view data) {
    return to_hex(to_bytes(encode_bits(flags, bits_of_hex(data))));
  };
  EXPECT_EQ(encode_bits("--edc bch:n=15:k=5", bits_of("11011")), bits_of("110111000010100"));
  EXPECT_EQ(encode_bits("--edc bch:n=31:k=16", bits_of_text("Hi")), bits_of("0100100001101001111110100100111"));
  // A QR code's block.
  EXPECT_EQ(hex("--edc rs:n=26:k=16", "205b0b78d172dc4d4340ec11ec11ec11"),
            "205b0b78d172dc4d4340ec11ec11ec11c4232777ebd7e7e25d17");
  EXPECT_EQ(hex("--edc rs:n=255:k=247", "6c696e6b"), "6c696e6b15282841e7881f24");
  // IEEE 802.11a, annex G.
  const std::string scrambled = "6c19898f6821f4a5614fd7ae240cf33ae4bc";
  EXPECT_EQ(hex("--scrambler wifi:seed=1011101", "000020400074000610b3ec6500046b803c8f"), scrambled);
  EXPECT_EQ(hex("--edc conv:rate=3/4:tail=false", scrambled), "2b08a1f09db59a1d4afbe8c28fc0c873c043e019e0d3ebb2");
  EXPECT_EQ(hex("--edc conv:g1=133:g2=171:rate=2/3:tail=false", scrambled),
            "3702a83d09dd463e3857f73d5a59668712d5d0217c01be0e579d55");
  for (const char* spec : {"ccsds", "additive:poly=x^8+x^5+x^3+x+1", "additive:poly=0x12b", "additive:poly=100101011"})
    EXPECT_EQ(hex(fmt::format("--scrambler {}", spec), "0000000000"), "ff480ec09a") << spec;
}

// A lone 1 at the end of the data gives the generator. These are the usual tables', in octal.
TEST(Bch, HasTheTextbooksGenerators) {
  for (const auto& [sizes, octal] : std::vector<std::pair<std::string, std::uint64_t>>{{"n=7:k=4", 013},
                                                                                       {"n=31:k=11", 05423325},
                                                                                       {"n=63:k=45", 01701317},
                                                                                       {"n=127:k=106", 011554743},
                                                                                       {"n=255:k=231", 0156720665},
                                                                                       {"n=511:k=493", 01112711},
                                                                                       {"n=1023:k=1003", 04014167}}) {
    EXPECT_EQ(to_word(codewords_of(*corrector_of("bch:" + sizes), Bits{1})), octal) << sizes;
  }
}

struct Reach {
  std::string spec;
  std::size_t symbol_bits, errors;
};

// Damages so many symbols. The last one of the data may be short.
void damage_symbols(Bits& word, std::size_t data_bits, const Reach& code, std::size_t count, std::mt19937& random) {
  std::vector<Range> symbols;
  for (const Range part : {Range{0, data_bits}, Range{data_bits, word.size()}}) {
    for (auto at = part.begin; at < part.end; at += code.symbol_bits)
      symbols.push_back({at, std::min(at + code.symbol_bits, part.end)});
  }
  for (std::size_t i = 0; i < count; ++i) {
    std::swap(symbols[i], symbols[i + random() % (symbols.size() - i)]);
    const std::uint64_t error = 1 + random() % ((1U << symbols[i].size()) - 1);
    for (std::uint64_t bit = 0; bit < symbols[i].size(); ++bit) word[symbols[i].begin + bit] ^= error >> bit & 1;
  }
}

TEST(BoundedDistance, CorrectsEveryCountWithinReachAndNoneBeyond) {
  std::mt19937 random(1);
  for (const Reach& reach : std::vector<Reach>{{"golay", 1, 3},
                                               {"golay:extended=true", 1, 3},
                                               {"bch:n=15:k=1", 1, 7},
                                               {"bch:n=63:k=18", 1, 10},
                                               {"bch", 1, 3},
                                               {"bch:n=100:k=72", 1, 4},
                                               {"bch:n=255:k=131:poly=0x187", 1, 18},
                                               {"bch:n=4200:k=4096", 1, 8},
                                               {"rs:n=3:k=1:m=2", 2, 1},
                                               {"rs:n=15:k=10:m=4:first-root=14:prim=2", 4, 2},
                                               {"rs:n=204:k=188", 8, 8},
                                               {"rs:poly=0x187:first-root=112:prim=11", 8, 16},
                                               {"rs:n=544:k=514", 10, 15},
                                               {"rs:n=300:k=290:m=16:first-root=65534:prim=65534", 16, 5}}) {
    const auto code = corrector_of(reach.spec);
    for (std::size_t trial = 0; trial < 60; ++trial) {
      const std::size_t size =
          trial % 2 == 0 ? code->block_bits() : round_up(1 + random() % code->block_bits(), code->word_bits());
      const std::size_t errors = trial / 2 % (reach.errors + 2);
      const Bits data = random_bits(size, trial);
      Bits word = codewords_of(*code, data);
      damage_symbols(word, size, reach, errors, random);
      const DecodedWords result = decoded_words(*code, soft(word));
      EXPECT_EQ(result.data == data && !result.failed(), errors <= reach.errors) << reach.spec << ", " << errors;
      if (errors == 0 || errors > reach.errors) continue;
      EXPECT_EQ(result.marks.at(0).detail, errors) << reach.spec;
    }
  }
}

// Every error of a short word, so the sum of their chances is exact.
TEST(BoundedDistance, FailsExactlyAsOftenAsItsTheorySays) {
  constexpr double p = 0.07;
  for (const auto& [spec, size] : std::vector<std::pair<std::string, std::size_t>>{{"bch:n=15:k=7", 4},
                                                                                   {"bch:n=7:k=4", 6},
                                                                                   {"golay", 1},
                                                                                   {"rs:n=7:k=5:m=3", 5},
                                                                                   {"rs:n=3:k=2:m=2", 7},
                                                                                   {"hamming:r=3", 6},
                                                                                   {"hamming:r=4:secded=true", 6},
                                                                                   {"hamming74", 4}}) {
    const auto code = corrector_of(spec);
    const Bits data = random_bits(size, 3), sent = codewords_of(*code, data);
    double lost = 0;
    for (unsigned error = 0; error >> sent.size() == 0; ++error) {
      Bits word = sent;
      for (std::size_t at = 0; at < word.size(); ++at) word[at] ^= error >> at & 1;
      const DecodedWords result = decoded_words(*code, soft(word));
      if (result.failed() || result.data != data)
        lost += ErrorRates{p, p}.chance(0, error, static_cast<unsigned>(word.size()));
    }
    EXPECT_NEAR(code->failure_chance(size, p).value(), lost, 1e-12) << spec;
  }
  // 8,855 errors of four flips among 23.
  EXPECT_NEAR(corrector_of("golay")->failure_chance(12, 1e-30).value() / 8855e-120, 1, 1e-9);
  EXPECT_EQ(corrector_of("golay")->failure_chance(12, 1), 1);
}

TEST(ReedSolomon, InsideAFrameTellsEveryLengthOfPayload) {
  for (const std::string spec : {"rs:n=7:k=3:m=3", "rs:n=544:k=514", "rs:n=20:k=16:m=16"}) {
    for (std::size_t bytes = 1; bytes < 12; ++bytes) {
      const Report report = send("--framing cobs --corrector-position inside --edc " + spec, random_bits(8 * bytes, 1));
      EXPECT_TRUE(report.tally.intact()) << spec << ", " << bytes;
    }
  }
}

// The free distances of 802.11's codes are 6, 5 and 4.
TEST(Puncturing, KeepsThePublishedFreeDistances) {
  for (const auto& [rate, distance] : {std::pair{"2/3", 6}, {"3/4", 5}, {"5/6", 4}}) {
    const auto code = corrector_of(fmt::format("conv:rate={}", rate));
    std::ptrdiff_t least = 99;
    for (unsigned value = 1; value < 1U << 13; ++value) {
      Bits data;
      append_word(data, value, 13);
      least = std::min(least, std::ranges::count(codewords_of(*code, data), 1));
    }
    EXPECT_EQ(least, distance) << rate;
  }
}

TEST(Puncturing, MarksEachFlipWhereItLiesInALongBurst) {
  for (const std::string spec : {"conv:rate=2/3", "conv:rate=3/4:soft=false", "conv:rate=5/6"}) {
    const auto code = corrector_of(spec);
    const Bits data = random_bits(9001, 1);
    Bits word = codewords_of(*code, data);
    ASSERT_EQ(word.size(), code->coded_size(data.size()));
    for (std::size_t at = 0; at < word.size(); at += 211) word[at] ^= 1;
    const DecodedWords result = decoded_words(*code, soft(word));
    EXPECT_EQ(result.data, data) << spec;
    ASSERT_EQ(result.marks.size(), divide_up(word.size(), 211)) << spec;
    for (std::size_t i = 0; i < result.marks.size(); ++i) EXPECT_TRUE(result.marks[i].in.contains(211 * i)) << spec;
  }
}

TEST(ClassicCodes, TakeAFieldsPolynomialAsASum) {
  EXPECT_EQ(Link(bare_options("--edc crc8+bch:n=15:k=7:poly=x^4+x^3+1+interleave")).options().edc,
            "crc8+bch:n=15:k=7:poly=0x19+interleave");
  EXPECT_THAT(link_refusal("--edc bch:n=15:k=7:poly=10011"), HasSubstr("plain digits are decimal"));
}

TEST(ClassicCodes, WarnOfACatastrophicCodeAndOfTooFewBits) {
  for (const std::string spec : {"conv:g1=133", "conv:rate=3/4:g1=171"})
    EXPECT_THAT(Link(bare_options("--edc " + spec)).warnings(), ::testing::ElementsAre(HasSubstr("catastrophic")));
  EXPECT_THAT(decode_bits("--edc golay", bits_of("10110")).doubt, HasSubstr("the shortest codeword has 12"));
}

// In the (15,5) code, flips at x^3, x^5 and x^12 give the locator 1 + x + a^5 x^3.
TEST(Bch, ShowsTheSyndromesAndTheLocator) {
  Working working;
  EXPECT_EQ(corrector_of("bch:n=15:k=5")->show_decoding(soft(bits_of("001000000101000")), working), Bits(5));
  std::string text;
  for (const Working::Step& step : working.steps) text += step.rows.at(0).at(0);
  EXPECT_THAT(text, HasSubstr("syndromes: 1, 1, a^10, 1, a^10, a^5."));
  EXPECT_THAT(text, HasSubstr("are 1, 1, 0, a^5. Its roots point to the places 3, 5, 12,"));
}

TEST(ClassicCodes, SayWhatWouldBeAccepted) {
  EXPECT_THAT(link_refusal("--edc bch:n=15:k=8"), HasSubstr("k can be 11 (which corrects 1), 7 (2), 5 (3), 1 (7)"));
  EXPECT_THAT(link_refusal("--edc bch:n=15:k=200"), HasSubstr("k can be 11"));
  EXPECT_THAT(link_refusal("--edc bch:k=128"), HasSubstr("131 (18), 123 (19)"));
  EXPECT_THAT(link_refusal("--edc bch:n=31:k=26:poly=0x13"), HasSubstr("n can be at most 15"));
  EXPECT_THAT(link_refusal("--edc rs:poly=0x11b"), HasSubstr("primitive"));
  EXPECT_THAT(link_refusal("--edc rs:m=4"), HasSubstr("n can be at most 15"));
  EXPECT_THAT(link_refusal("--edc rs:n=26"), HasSubstr("k must be from 1 to 25"));
  EXPECT_THAT(link_refusal("--edc rs:n=2000:k=5"), HasSubstr("k must be from 976 to 1999"));
  EXPECT_THAT(link_refusal("--edc rs:prim=5"), HasSubstr("no factor in common with 255"));
  EXPECT_THAT(link_refusal("--edc conv:rate=1/3"), HasSubstr("a third generator"));
  EXPECT_THAT(link_refusal("--edc conv:g3=165:rate=2/3"), HasSubstr("leave out rate"));
  EXPECT_THAT(link_refusal("--edc conv:k=3:g1=7:g2=3:rate=2/3"), HasSubstr("both generators"));
  EXPECT_THAT(link_refusal("--scrambler wifi:seed=0000000"), HasSubstr("not all 0"));
  EXPECT_THAT(link_refusal("--scrambler additive:poly=x^7+x^4"), HasSubstr("must have the term 1"));
  EXPECT_THAT(link_refusal("--scrambler additive:a=2:poly=x^7+x^4+1"), HasSubstr("leave out a and b"));
}

}  // namespace
}  // namespace linklab::testing
