#include <gtest/gtest.h>

#include <random>

#include "linklab/core/levels.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/phy/simd.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

// Point by point, with the rounding on which a seed's counts rest.
std::vector<Soft> plain_metrics(const Constellation& constellation, std::span<const float> points) {
  std::vector<Soft> metrics;
  for (std::size_t at = 0; at < points.size(); at += 2) {
    for (unsigned bit = constellation.bits_per_symbol; bit-- > 0;) {
      std::array<float, 2> nearest = {HUGE_VALF, HUGE_VALF};
      for (std::size_t label = 0; label < constellation.size(); ++label) {
        const float x = constellation.point(label)[0], y = constellation.point(label)[1];
        float& least = nearest.at(label >> bit & 1);
        least = std::min(least, (x * x + y * y) - (2 * x * points[at] + 2 * y * points[at + 1]));
      }
      metrics.push_back(nearest[0] - nearest[1]);
    }
  }
  return metrics;
}

TEST(MapperKernels, AgreeWithTheirPlainTwinsToTheLastBit) {
  const std::string usual = simd::current();
  std::mt19937 random(1);
  for (const std::string name : {"qpsk", "16qam", "8psk", "64qam"}) {
    const auto modulation = builtin_registry().make<Modulation>(name);
    const Constellation& constellation = modulation->constellation();
    const Bits bits = random_bits(std::size_t{203} * constellation.bits_per_symbol, 1);
    std::vector<float> points, noisy;
    for (std::size_t at = 0; at < bits.size(); at += constellation.bits_per_symbol)
      append(points, constellation.point(to_word(std::span(bits).subspan(at, constellation.bits_per_symbol))));
    for (const float value : points) noisy.push_back(value + std::normal_distribution<float>()(random));
    for (const std::string& set : simd::available()) {
      simd::use(set);
      std::vector<float> mapped, metrics;
      modulation->mapper()->map(bits, mapped);
      modulation->mapper()->metrics(noisy, metrics);
      EXPECT_EQ(mapped, points) << name << " on " << set;
      EXPECT_EQ(metrics, plain_metrics(constellation, noisy)) << name << " on " << set;
    }
  }
  simd::use(usual);
}

TEST(MapperKernels, CountEachWrongSymbolOnce) {
  const std::string usual = simd::current();
  const Bits sent(601);
  Bits received = sent;
  for (const std::size_t at : {0, 1, 2, 3, 4, 5, 599, 600}) received[at] = 1;
  for (const std::string& set : simd::available()) {
    simd::use(set);
    for (const auto& [width, wrong] : {std::pair{1U, 8U}, {2, 5}, {3, 4}, {4, 4}, {6, 3}})
      EXPECT_EQ(count_symbol_errors(sent, received, width), wrong) << width << " on " << set;
  }
  simd::use(usual);
}

}  // namespace
}  // namespace linklab::testing
