#include <gmock/gmock.h>

#include <cmath>

#include "linklab/link/energy.hpp"
#include "linklab/link/theory.hpp"
#include "unit/sweep/sweep_support.hpp"

// Simulated rates must lie within four standard errors of their references, both sides' errors combined.
namespace linklab::testing {
namespace {

using ::testing::HasSubstr;

std::optional<double> theory_of(const std::string& flags, double ebn0_db) {
  const PointSimulation point = point_of(flags, ebn0_db, Engine::automatic);
  return exact_error_rate(point.link(), point.channel(), link_energy(point.link()).sigma(point.channel().noise));
}

PointResult counted(const std::string& flags, double ebn0_db, std::uint64_t bits, Engine engine = Engine::automatic) {
  return run_point(point_of(flags, ebn0_db, engine), {.max_errors = 0, .max_bits = bits});
}

PointResult sampled(const std::string& flags, double ebn0_db, double precision) {
  return run_point(point_of(flags, ebn0_db, Engine::rare), {.precision = precision});
}

TEST(Theory, GivesEveryExactReferenceValue) {
  const auto rows = reference_rates("exact");
  ASSERT_GT(rows.size(), 90U);
  for (const auto& row : rows)
    EXPECT_NEAR(theory_of(row.flags, row.ebn0_db).value_or(0) / row.ber, 1, 1e-5) << row.flags << " at " << row.ebn0_db;
}

TEST(Theory, AgreesWithCountingWhereNoReferenceExists) {
  for (const char* flags :
       {"--modulation ask:coherent=false", "--modulation ask:coherent=false --edc hamming74",
        "--modulation dbpsk --max-payload 4096", "--modulation 8qam:map=gray",
        "--line-code manchester --modulation fsk", "--line-code ami --modulation ask",
        "--line-code pseudoternary --edc hamming:r=3:secded=true", "--line-code rz", "--line-code 1b2b",
        "--line-code 4b5b", "--line-code rz-polar", "--line-code rz-polar:one=low --modulation fsk",
        "--edc crc32 --modulation 16qam", "--framing ppp --modulation qpsk", "--framing uart --modulation dbpsk",
        "--scrambler prbs9 --flip-rate 0.01 --edc hamming:r=2"}) {
    const PointResult result = counted(flags, 5, 400000);
    ASSERT_TRUE(result.ber_theory) << flags;
    EXPECT_NEAR(result.ber, *result.ber_theory, 4 * standard_error(result)) << flags;
  }
}

TEST(Theory, GivesPolarRzTheRateOfAntipodalSignals) {
  EXPECT_NEAR(theory_of("--line-code rz-polar", 6).value_or(0) / 2.388290781e-3, 1, 1e-5);
}

// Flags, stuffing, filler and short bursts each bend the rate away from that of endless uniform bits.
TEST(Theory, IsRightOrMissingWhateverTheFramesHold) {
  std::vector<std::string> frames = {"--edc parity --max-payload 4", "--edc CRC-5/USB --max-payload 4",
                                     "--max-payload 1", "--edc parity:packed=true+hamming --max-payload 1",
                                     "--framing cobs --scrambler prbs7 --max-payload 2"};
  for (const SchemeInfo* scheme : builtin_registry().schemes()) {
    if (scheme->kind == SchemeKind::framing) frames.push_back("--max-payload 16 --framing " + scheme->name);
  }
  std::size_t given = 0;
  for (const std::string& frame : frames) {
    for (const char* line : {" --modulation ask:coherent=false", " --modulation 16qam", " --modulation 8psk",
                             " --modulation dbpsk", " --modulation qpsk", " --line-code ami", " --line-code 3b4b"}) {
      if (!theory_of(frame + line, 6)) continue;
      ++given;
      const PointResult result = counted(frame + line, 6, 300000);
      EXPECT_NEAR(result.ber, result.ber_theory.value(), 4 * standard_error(result)) << frame << line;
    }
  }
  EXPECT_GT(given, 30U);
  EXPECT_FALSE(theory_of("--framing ppp --modulation ask:coherent=false", 8));
}

TEST(Theory, IsMissingWhereItWouldNotBeExact) {
  for (const char* flags :
       {"--line-code hdb3", "--modulation 8qam --edc hamming74", "--modulation fsk:f0=0.25:f1=0.625",
        "--scrambler g3ruh", "--noise-mean 0.1", "--edc hamming:r=4", "--line-code manchester --modulation qpsk"}) {
    EXPECT_EQ(theory_of(flags, 5), std::nullopt) << flags;
  }
}

TEST(SymbolEngine, AgreesWithExactAndPublishedRates) {
  for (const char* origin : {"exact", "aff3ct"}) {
    for (const auto& row : reference_rates(origin)) {
      if (row.ber < 2e-4) continue;
      const PointResult result = counted(row.flags, row.ebn0_db, row.ber > 0.01 ? 100000 : 500000);
      // A failed codeword or symbol spoils up to about two bits at once.
      const double theirs = row.bit_errors == 0 ? 0 : row.ber * std::sqrt(2 / row.bit_errors);
      EXPECT_EQ(result.engine, Engine::symbol);
      EXPECT_NEAR(result.ber, row.ber, 4 * std::hypot(standard_error(result), theirs))
          << row.flags << " at " << row.ebn0_db;
    }
  }
}

TEST(SymbolEngine, ViterbiAndReedSolomonAgreeWithPublishedRates) {
  const auto rows = reference_rates("coded");
  ASSERT_GT(rows.size(), 12U);
  for (const auto& row : rows) {
    const PointResult result = counted(row.flags, row.ebn0_db, row.ber > 0.003 ? 100000 : 800000);
    // Weighed by their size, these codes' failures spoil some 20 bits each.
    const double theirs = row.ber * std::sqrt(20 / row.bit_errors);
    EXPECT_NEAR(result.ber, row.ber, 4 * std::hypot(standard_error(result), theirs))
        << row.flags << " at " << row.ebn0_db;
  }
}

TEST(Engines, AgreeWithOneAnother) {
  for (const char* flags :
       {"--modulation 8qam --line-code manchester --edc hamming74", "--modulation dbpsk --edc hamming:r=3",
        "--modulation fsk:coherent=false --line-code manchester",
        "--modulation 16qam --line-code 4b5b --edc hamming:r=4",
        "--line-code ami --framing byte-stuffing --edc crc8"}) {
    const PointResult symbol = counted(flags, 8, 1000000, Engine::symbol);
    for (const PointResult& other : {counted(flags, 8, 200000, Engine::waveform), sampled(flags, 8, 0.1)}) {
      EXPECT_NEAR(other.ber, symbol.ber, 4 * std::hypot(standard_error(other), standard_error(symbol)))
          << flags << ", " << engine_name(other.engine);
      EXPECT_NEAR(other.ber_raw / symbol.ber_raw, 1, 0.2) << flags;
    }
  }
}

TEST(Engines, TheDefaultTakesEverySampleWhereSymbolsWouldDiffer) {
  EXPECT_EQ(point_of("--modulation fsk:f0=0.25:f1=0.625", 5, Engine::automatic).engine(), Engine::waveform);
  EXPECT_THAT(usage_error([] { point_of("--noise-mean 0.1", 5, Engine::symbol); }), HasSubstr("acts on the samples"));
}

TEST(RareEngine, ReachesExactRatesThatCountingCannot) {
  const std::map<std::string, double> levels = {{"--modulation 8qam", 18},
                                                {"--edc hamming:r=3", 14},
                                                {"--modulation 8psk", 18},
                                                {"--line-code 1b2b", 18},
                                                {"--line-code ami", 18},
                                                {"--modulation dbpsk", 15},
                                                {"--modulation ask:coherent=false", 18},
                                                {"--modulation fsk:coherent=false --edc hamming74", 18},
                                                {"--line-code manchester --modulation fsk --edc hamming:r=3", 17}};
  for (const auto& [flags, ebn0_db] : levels) {
    const PointResult result = sampled(flags, ebn0_db, 0.05);
    ASSERT_LT(result.ber_theory.value(), 1e-11) << flags;
    EXPECT_NEAR(result.ber / *result.ber_theory, 1, 0.1) << flags;
    EXPECT_NEAR(result.ber, *result.ber_theory, 4 * standard_error(result)) << flags;
  }
}

// Gray QPSK is two BPSK links. One of its symbols can hold both errors of a failed codeword, which is easy to miss.
TEST(RareEngine, FindsTwoErrorsInOneSymbol) {
  EXPECT_NEAR(sampled("--modulation qpsk --edc hamming:r=3", 14, 0.02).ber / 1.594674120e-14, 1, 0.04);
}

// A burst's first bit is compared with a noiseless reference, so it errs as BPSK does.
TEST(RareEngine, CountsTheFirstBitOfDbpsk) {
  for (const double ebn0_db : {5.0, 14.0}) {
    const double ratio = std::pow(10, ebn0_db / 10);
    const double exact = (7 * std::exp(-ratio) / 2 + std::erfc(std::sqrt(ratio)) / 2) / 8;
    const PointResult result = sampled("--modulation dbpsk --max-payload 1", ebn0_db, 0.02);
    EXPECT_NEAR(result.ber, exact, 4 * standard_error(result)) << ebn0_db;
  }
}

TEST(RareEngine, AgreesWithCountingInShortBursts) {
  for (const char* flags :
       {"--modulation dbpsk --edc hamming:r=3", "--modulation dbpsk --line-code 1b2b --framing count",
        "--modulation 8psk", "--modulation 8psk --line-code 4b5b"}) {
    const std::string link = std::string(flags) + " --max-payload 1";
    const PointResult rare = sampled(link, 7, 0.05), symbol = counted(link, 7, 500000);
    EXPECT_NEAR(rare.ber, symbol.ber, 4 * std::hypot(standard_error(rare), standard_error(symbol))) << flags;
  }
}

TEST(RareEngine, EstimatesFrameErrorsToo) {
  const PointResult result = sampled("--modulation bpsk", 12, 0.02);
  EXPECT_NEAR(result.fer.value() / (1024 * 9.006010351e-09), 1, 0.04);
}

TEST(RareEngine, RefusesWhatItCannotDoWell) {
  const auto why = [](const char* flags) { return usage_error([&] { point_of(flags, 5, Engine::rare); }); };
  EXPECT_THAT(why("--line-code hdb3"), HasSubstr("has memory"));
  EXPECT_THAT(why("--line-code 4b5b+manchester"), HasSubstr("two in series"));
  EXPECT_THAT(why("--scrambler g3ruh"), HasSubstr("spreads each error"));
  EXPECT_THAT(why("--edc hamming74+hamming74"), HasSubstr("at most one corrector"));
  EXPECT_THAT(why("--flip-rate 0.1"), HasSubstr("Gaussian noise alone"));
}

}  // namespace
}  // namespace linklab::testing
