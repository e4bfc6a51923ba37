#include "linklab/channel/noise.hpp"

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "linklab/core/modulation.hpp"
#include "linklab/link/link.hpp"
#include "support/instruction_sets.hpp"

// Every statistical bound here is 4.5 standard errors.
namespace linklab {
namespace {

constexpr double tolerance = 4.5;

std::vector<float> draws(const RandomKey& key, std::size_t count) {
  std::vector<float> values(count);
  GaussianNoise(key).add(values, 1);
  return values;
}

double upper_tail(double x) { return std::erfc(x / std::numbers::sqrt2) / 2; }

// In standard errors.
double correlation(std::span<const float> a, std::span<const float> b) {
  const std::size_t count = std::min(a.size(), b.size());
  return std::inner_product(a.data(), a.data() + count, b.data(), 0.0) / std::sqrt(count);
}

// The plain twin of the kernel, in double precision with the standard library's functions.
std::vector<double> plain_draws(const RandomKey& key, std::size_t groups) {
  std::vector<double> values(groups * 32);
  for (std::uint32_t lane = 0; lane < 16; ++lane) {
    auto s = philox(lane_counter(key, lane), key.seed);
    const auto next = [&] {
      const std::uint32_t result = std::rotl(s[0] + s[3], 7) + s[0], shifted = s[1] << 9;
      s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= shifted, s[3] = std::rotl(s[3], 11);
      return result;
    };
    for (std::size_t group = 0; group < groups; ++group) {
      const std::uint32_t high = next(), low = next();
      const double uniform = ((high >> 1) * 512.0 + (low & 511) + 0.5) * 0x1p-40;
      const double radius = std::sqrt(-2 * std::log(uniform)) * ((high & 1) != 0 ? -1 : 1);
      const double angle = static_cast<std::int32_t>(low) * 0x1p-32 * std::numbers::pi;
      values[32 * group + lane] = radius * std::cos(angle);
      values[32 * group + 16 + lane] = radius * std::sin(angle);
    }
  }
  return values;
}

TEST(Philox, GivesThePublishedAnswers) {
  EXPECT_EQ(philox({0, 0, 0, 0}, 0), (PhiloxBlock{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(philox({0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, 0x299f31d0a4093822),
            (PhiloxBlock{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));
}

TEST(Noise, MatchesItsPlainTwin) {
  const RandomKey key{7, 3, 11};
  const auto plain = plain_draws(key, 20000);
  const auto fast = draws(key, plain.size());
  double worst = 0;
  // Near 0 the radius is the root of a difference that a float holds coarsely, so squares are compared.
  for (std::size_t i = 0; i < plain.size(); ++i) {
    worst = std::max(worst,
                     std::abs(fast[i] * std::abs(fast[i]) - plain[i] * std::abs(plain[i])) / (1 + plain[i] * plain[i]));
  }
  EXPECT_LT(worst, 3e-6);
}

TEST(Noise, ReachesSevenAndAHalfSigma) {
  // With a = d = 0, xoshiro's first word is 0, and with b = 0 so is its second: the smallest uniform there is.
  GaussianNoise::State state{};
  state[2].fill(1);
  std::array<float, GaussianNoise::group> values{};
  GaussianNoise(state).add(values, 1);
  EXPECT_NEAR(values[0], std::sqrt(2 * 41 * std::numbers::ln2), 1e-5);
}

TEST(Noise, HasGaussianMoments) {
  const auto values = draws({1}, 1 << 21);
  // The mean and the variance of x^k, for k from 1 to 4.
  const std::array<std::array<double, 2>, 4> expected = {{{0, 1}, {1, 2}, {0, 15}, {3, 96}}};
  std::array<double, 4> sums{};
  for (const double x : values) sums = {sums[0] + x, sums[1] + x * x, sums[2] + x * x * x, sums[3] + x * x * x * x};
  const auto count = static_cast<double>(values.size());
  for (std::size_t k = 0; k < 4; ++k) {
    EXPECT_NEAR(sums[k] / count, expected[k][0], tolerance * std::sqrt(expected[k][1] / count)) << "power " << k + 1;
  }
}

TEST(Noise, HasGaussianTailsOnBothSides) {
  constexpr int blocks = 1024;
  std::vector<float> block(1 << 16);
  std::array<std::array<double, 2>, 6> beyond{};
  GaussianNoise noise(RandomKey{2});
  for (int i = 0; i < blocks; ++i) {
    std::ranges::fill(block, 0.0F);
    noise.add(block, 1);
    for (const float *x = block.data(), *end = x + block.size(); x != end; ++x) {
      if (*x < 3 && *x > -3) continue;
      for (std::size_t sigmas = 3; sigmas <= 5; ++sigmas)
        beyond[sigmas][*x > 0 ? 1 : 0] += std::abs(*x) > static_cast<float>(sigmas) ? 1 : 0;
    }
  }
  for (std::size_t sigmas = 3; sigmas <= 5; ++sigmas) {
    const double expected = upper_tail(static_cast<double>(sigmas)) * blocks * static_cast<double>(block.size());
    for (const double count : beyond[sigmas]) EXPECT_NEAR(count, expected, tolerance * std::sqrt(expected)) << sigmas;
  }
}

TEST(Noise, IsIndependentAlongItselfAndAcrossKeys) {
  auto values = draws({3, 0, 0}, 1 << 18);
  for (const RandomKey other : {RandomKey{4, 0, 0}, RandomKey{3, 1, 0}, RandomKey{3, 0, 1}}) {
    EXPECT_LT(std::abs(correlation(values, draws(other, values.size()))), tolerance);
  }
  // The squares would show a shared radius, which the values themselves hide.
  for (const char* what : {"values", "squares"}) {
    for (const std::size_t lag : {1U, 2U, 8U, 15U, 16U, 17U, 32U, 512U}) {
      EXPECT_LT(std::abs(correlation(values, std::span(values).subspan(lag))), tolerance) << what << " at lag " << lag;
    }
    for (float& x : values) x = (x * x - 1) / std::numbers::sqrt2_v<float>;
  }
}

TEST(Noise, DoesNotDependOnBlockSizes) {
  std::vector<float> pieces(5000);
  GaussianNoise noise(RandomKey{5});
  for (std::size_t at = 0, size = 0; at < pieces.size(); at += size++)
    noise.add(at_most(std::span(pieces).subspan(at), size), 1);
  EXPECT_EQ(pieces, draws({5}, pieces.size()));
}

TEST(Simd, EveryInstructionSetGivesTheSameNoisyPoints) {
  std::vector<std::vector<float>> results;
  testing::on_each_instruction_set([&](const std::string& name) {
    EXPECT_EQ(simd::current(), name);
    std::vector<float>& points = results.emplace_back();
    for (const std::size_t length : {3U, 8U, 13U, 100U}) {
      const auto qam = builtin_registry().make<Modulation>("8qam", {length});
      std::vector<float> samples(50 * length);
      qam->waveform()->shape(draws({6}, 100), samples);
      GaussianNoise(RandomKey{7}).add(samples, 0.3F);
      Symbols symbols;
      qam->synchroniser()->push(samples, true, symbols);
      append(points, symbols.points);
    }
    Bits signs;
    append_hard(signs, points);
    EXPECT_TRUE(std::ranges::equal(signs, points, {}, {}, to_bit)) << name;
    append_soft(points, signs);
    EXPECT_EQ(points, results.front()) << name;
  });
  EXPECT_EQ(simd::available().back(), "scalar");
}

}  // namespace
}  // namespace linklab
