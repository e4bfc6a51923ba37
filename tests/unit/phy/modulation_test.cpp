#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "linklab/link/energy.hpp"
#include "linklab/link/transmitter.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

std::vector<float> samples_of(const std::string& flags, const Bits& bits) {
  const Link link(bare_options(flags));
  Transmitter transmitter(link);
  transmitter.begin_burst(0, bits);
  std::vector<float> samples, block;
  while (transmitter.next_samples(block, 50)) append(samples, block);
  return samples;
}

double eb_of(const std::string& flags) {
  return link_energy(Link(bare_options("--samples-per-symbol 100 " + flags))).per_bit;
}

TEST(Modulation, SamplesFollowTheFormulas) {
  constexpr double turn = 2 * std::numbers::pi;
  const auto ask = samples_of("--modulation ask:cycles=2 --samples-per-symbol 20", bits_of("01"));
  const auto qam = samples_of("--modulation 8qam --samples-per-symbol 20", bits_of("010 1"));
  const auto fsk = samples_of("--modulation fsk:f0=0.25:f1=0.625 --samples-per-symbol 20", bits_of("010"));
  ASSERT_EQ(qam.size(), 40U);
  for (std::size_t n = 0; n < 20; ++n) {
    const double t = turn * static_cast<double>(n) / 20;
    EXPECT_EQ(ask[n], 0);
    EXPECT_NEAR(ask[20 + n], std::sin(2 * t), 1e-6);
    EXPECT_NEAR(qam[n], -std::cos(t) + std::sin(t), 1e-6);
    EXPECT_NEAR(qam[20 + n], std::sin(t), 1e-6);  // padded to 100
    EXPECT_NEAR(fsk[20 + n], std::sin(turn * 0.25 + 0.625 * t), 1e-6);
    EXPECT_NEAR(fsk[40 + n], std::sin(turn * 0.875 + 0.25 * t), 1e-6);
  }
}

TEST(Modulation, FractionalTonesMakeNoErrorsWithoutNoise) {
  for (const char* tones : {"f0=0.25:f1=0.625", "f0=1:f1=1.8333", "f0=2:f1=2.5"}) {
    EXPECT_EQ(
        send(std::string("--samples-per-symbol 16 --modulation fsk:") + tones, random_bits(4096, 1)).tally.bit_errors,
        0U);
  }
}

TEST(Energy, FollowsFromTheSchemes) {
  EXPECT_DOUBLE_EQ(eb_of("--line-code nrz-polar"), 100);
  EXPECT_DOUBLE_EQ(eb_of("--line-code manchester"), 100);
  EXPECT_DOUBLE_EQ(eb_of("--line-code manchester:levels=polar"), 200);
  EXPECT_DOUBLE_EQ(eb_of("--line-code ami"), 50);
  EXPECT_DOUBLE_EQ(eb_of("--modulation ask"), 25);
  EXPECT_DOUBLE_EQ(eb_of("--modulation fsk"), 50);
  EXPECT_DOUBLE_EQ(eb_of("--modulation 8qam"), 25);
  EXPECT_DOUBLE_EQ(eb_of("--modulation ask --line-code ami"), 25);
  EXPECT_DOUBLE_EQ(eb_of("--edc hamming:r=3"), 175);
  EXPECT_DOUBLE_EQ(eb_of("--edc hamming:r=3 --modulation 8qam"), 43.75);
  EXPECT_DOUBLE_EQ(eb_of("--edc hamming74 --modulation ask"), 43.75);  // the filler is silent
  EXPECT_DOUBLE_EQ(eb_of("--edc hamming:r=4 --max-payload 1"), 150);   // one short block: 8 bits in 12
  // Manchester's three chips are never 000 or 111, and 010 and 101 are twice as likely as the rest: I^2 + Q^2 has a
  // mean of 1.5.
  EXPECT_NEAR(10 * std::log10(eb_of("--line-code manchester --modulation 8qam") / (50 * 1.5 * 2 / 3)), 0, 0.02);
}

TEST(Energy, RelatesTheThreeNoiseLevels) {
  const Energy energy = link_energy(Link(bare_options("--samples-per-symbol 100")));
  EXPECT_NEAR(energy.sigma({NoiseLevel::ebn0_db, 0}), 7.071068, 1e-6);
  EXPECT_NEAR(energy.sigma({NoiseLevel::snr_db, 20}), 0.1, 1e-12);
  EXPECT_NEAR(energy.ebn0_db(1), 16.9897, 1e-4);
}

struct ExactRate {
  const char* flags;
  std::array<double, 3> ber;  // at 0, 4 and 8 dB
};

class ErrorRate : public ::testing::TestWithParam<ExactRate> {};

// Within 4 standard errors. A symbol or codeword can hold up to three errors, which the variance allows for.
TEST_P(ErrorRate, AgreesWithExactTheory) {
  const Bits message = random_bits(600000, 2);
  for (std::size_t i = 0; i < 3; ++i) {
    const std::string flags = GetParam().flags;
    const Tally tally =
        send(flags + " --samples-per-symbol 12 --max-payload 1500 --ebn0 " + std::to_string(4 * i), message).tally;
    const double expected = GetParam().ber[i] * static_cast<double>(tally.bits);
    const double cluster =
        flags.find("8qam") != std::string::npos || flags.find("hamming") != std::string::npos ? 3 : 1;
    EXPECT_NEAR(static_cast<double>(tally.bit_errors), expected, 4 * std::sqrt(cluster * expected))
        << flags << " at " << 4 * i << " dB";
  }
}

constexpr std::array antipodal = {7.864960353e-02, 1.250081804e-02, 1.909077741e-04};
constexpr std::array orthogonal = {1.586552539e-01, 5.649530175e-02, 6.004386400e-03};

INSTANTIATE_TEST_SUITE_P(
    Link, ErrorRate,
    ::testing::Values(ExactRate{"--line-code nrz-polar", antipodal}, ExactRate{"--line-code manchester", orthogonal},
                      ExactRate{"--line-code manchester:levels=polar", antipodal},
                      ExactRate{"--line-code ami", {2.373079319e-01, 8.474245572e-02, 9.006579600e-03}},
                      ExactRate{"--modulation ask", orthogonal}, ExactRate{"--modulation fsk", orthogonal},
                      ExactRate{"--modulation fsk:f0=1.5:f1=3.5", {3.032653299e-01, 1.424035435e-01, 2.132374789e-02}},
                      ExactRate{"--modulation 8qam", {1.887052e-01, 6.704117e-02, 7.030312e-03}},
                      ExactRate{"--modulation 8qam:map=rect", {1.326626298e-01, 4.707974939e-02, 5.003655333e-03}},
                      ExactRate{"--edc hamming:r=3", {1.192190042e-01, 1.604424605e-02, 1.169054437e-04}}));

}  // namespace
}  // namespace linklab::testing
