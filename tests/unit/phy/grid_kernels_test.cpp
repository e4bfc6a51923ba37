#include <gtest/gtest.h>

#include <random>

#include "linklab/core/levels.hpp"
#include "linklab/core/modulation.hpp"
#include "support/instruction_sets.hpp"
#include "support/links.hpp"
#include "support/values.hpp"
#include "waveform/rectangular.hpp"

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
  std::mt19937 random(1);
  for (const std::string name : {"qpsk", "16qam", "8qam", "8psk", "64qam"}) {
    const auto modulation = builtin_registry().make<Modulation>(name);
    const Constellation& constellation = modulation->constellation();
    const Bits bits = random_bits(std::size_t{203} * constellation.bits_per_symbol, 1);
    std::vector<float> points, noisy;
    for (std::size_t at = 0; at < bits.size(); at += constellation.bits_per_symbol)
      append(points, constellation.point(to_word(std::span(bits).subspan(at, constellation.bits_per_symbol))));
    for (const float value : points) noisy.push_back(value + std::normal_distribution<float>()(random));
    on_each_instruction_set([&](const std::string& set) {
      std::vector<float> mapped, metrics;
      modulation->mapper()->map(bits, mapped);
      modulation->mapper()->metrics(noisy, metrics);
      EXPECT_EQ(mapped, points) << name << " on " << set;
      EXPECT_EQ(metrics, plain_metrics(constellation, noisy)) << name << " on " << set;
    });
  }
}

TEST(MapperKernels, CountEachWrongSymbolOnce) {
  const Bits sent(601);
  Bits received = sent;
  for (const std::size_t at : {0, 1, 2, 3, 4, 5, 599, 600}) received[at] = 1;
  on_each_instruction_set([&](const std::string& set) {
    for (const auto& [width, wrong] : {std::pair{1U, 8U}, {2, 5}, {3, 4}, {4, 4}, {5, 4}, {6, 3}, {8, 3}, {10, 3}})
      EXPECT_EQ(count_symbol_errors(sent, received, width), wrong) << width << " on " << set;
  });
}

// Eight running sums, and then the samples that are left over: the rounding on which a seed's counts rest.
float plain_dot_product(std::span<const float> symbol, const float* row) {
  std::array<float, 8> sums{};
  std::size_t at = 0;
  for (; at < symbol.size() / 8 * 8; ++at) sums.at(at % 8) += symbol[at] * row[at];
  float total = ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
  for (; at < symbol.size(); ++at) total += symbol[at] * row[at];
  return total;
}

TEST(Correlators, AgreeWithTheirPlainTwinToTheLastBit) {
  std::mt19937 random(2);
  const auto gaussians = [&](std::size_t count) {
    std::vector<float> values(count);
    for (float& value : values) value = std::normal_distribution<float>()(random);
    return values;
  };
  for (const std::size_t rows : {1, 2, 3, 4, 8}) {
    for (std::size_t length = 1; length <= 25; ++length) {
      const Carriers carriers{.samples_per_symbol = length, .references = gaussians(rows * length)};
      const std::vector<float> samples = gaussians(43 * length);
      std::vector<float> expected;
      for (std::size_t i = 0; i < 43 * rows; ++i) {
        expected.push_back(plain_dot_product(std::span(samples).subspan(i / rows * length, length),
                                             &carriers.references[i % rows * length]));
      }
      on_each_instruction_set([&](const std::string& set) {
        Symbols symbols;
        correlators(carriers)->push(samples, true, symbols);
        EXPECT_EQ(symbols.points, expected) << rows << " rows of " << length << " on " << set;
      });
    }
  }
}

}  // namespace
}  // namespace linklab::testing
