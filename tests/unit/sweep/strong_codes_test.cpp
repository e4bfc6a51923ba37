#include <gtest/gtest.h>

#include <cmath>

#include "sweep_support.hpp"

namespace linklab::testing {
namespace {

PointResult counted(const PointSimulation& point, std::uint64_t frame_errors) {
  return run_point(point, {.max_errors = frame_errors}, {.threads = 2});
}

struct PublishedRate {
  std::string flags;
  double words_in_frame, ebn0_db, fer, frame_errors;
};

// Within four standard errors of both counts.
void expect_published(const PublishedRate& row, const PointSimulation& point) {
  const double expected = 1 - std::pow(1 - row.fer, row.words_in_frame), fer = counted(point, 150).fer.value();
  EXPECT_NEAR(std::log(fer / expected), 0, 4 * std::sqrt((1 - expected) * (1 / row.frame_errors + 1.0 / 150)))
      << row.flags << " at " << row.ebn0_db;
}

// AFF3CT's rates for one codeword.
TEST(StrongCodes, AgreeWithThePublishedCurves) {
  const std::string wifi = "--max-payload 135 --edc ldpc:rate=5/6:iterations=10";
  for (const PublishedRate& row :
       std::vector<PublishedRate>{{wifi + ":decoder=sum-product", 2, 3.5, 8.62e-2, 105},
                                  {wifi, 2, 3, 4.44e-1, 108},
                                  {wifi, 2, 4, 8.95e-3, 101},
                                  {"--max-payload 64 --edc polar", 1, 2, 1.02e-1, 1371},
                                  {"--max-payload 64 --edc polar", 1, 3, 1.54e-3, 500},
                                  {"--max-payload 63 --edc polar:k=504:list=8", 1, 2, 2.37e-3, 1000},
                                  {"--max-payload 231 --edc bch", 8, 5.5, 5.72e-2, 4000},
                                  {"--max-payload 231 --edc bch", 8, 6.5, 2.68e-3, 4000}}) {
    expect_published(row, point_of("--modulation bpsk " + row.flags, row.ebn0_db, Engine::symbol));
  }
}

TEST(StrongCodes, AMatrixFromAFileAgreesWithItsPublishedCurve) {
  std::ifstream file(LINKLAB_SOURCE_DIR "/../shared/codes/wimax_576_288.alist");
  if (!file) GTEST_SKIP() << "there is no ../shared/codes";
  const PublishedRate row{"--modulation bpsk --max-payload 36 --edc ldpc:alist=h:iterations=100", 1, 2, 1.16e-2, 101};
  LinkOptions options = bare_options(row.flags + " --samples-per-symbol 4");
  options.files["h"].assign(std::istreambuf_iterator<char>(file), {});
  expect_published(row, {options, channel_options("--ebn0 2"), Engine::symbol});
}

// On these slopes, 0.15 dB is a factor of about 2, and 200 errors give each rate to within 7%.
TEST(StrongCodes, TheFastLdpcDecoderIsWithinItsLossOfSumProduct) {
  for (const auto& [flags, ebn0_db] : {std::pair{"--modulation bpsk --max-payload 81 --edc ldpc", 1.5},
                                       {"--modulation 16qam --max-payload 54 --edc ldpc:rate=2/3", 5.25}}) {
    const double exact =
        counted(point_of(flags + std::string(":decoder=sum-product"), ebn0_db, Engine::symbol), 200).fer.value();
    EXPECT_LT(counted(point_of(flags, ebn0_db + 0.15, Engine::symbol), 200).fer.value(), exact) << flags;
  }
}

// Within four standard errors.
TEST(StrongCodes, FrameTheoryAgreesWithTheCountsWhereverItIsGiven) {
  std::size_t given = 0;
  for (const std::string code : {"golay", "crc32+bch:n=63:k=45", "rs:n=31:k=25:m=5", "hamming:r=4", "parity+golay"}) {
    for (const std::string line :
         {"--modulation bpsk", "--modulation qpsk --scrambler wifi --flip-rate 0.003", "--modulation fsk",
          "--modulation 16qam", "--modulation dbpsk", "--line-code nrzi", "--line-code manchester",
          "--modulation bpsk --fading rayleigh", "--modulation qpsk --fading rayleigh",
          "--modulation bpsk --fading rayleigh:doppler=0.01", "--framing cobs"}) {
      const PointResult result =
          counted(point_of("--max-payload 13 --edc " + code + " " + line, 4.5, Engine::symbol), 400);
      if (!result.fer_theory) continue;
      const double exact = *result.fer_theory;
      EXPECT_NEAR(result.fer.value(), exact,
                  4 * std::sqrt(exact * (1 - exact) / static_cast<double>(result.tally.frames_sent)) + 1e-3 * exact)
          << code << " " << line;
      ++given;
    }
  }
  EXPECT_EQ(given, 20U);
}

}  // namespace
}  // namespace linklab::testing
