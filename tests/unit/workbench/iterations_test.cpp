#include <gmock/gmock.h>

#include "scene_support.hpp"

namespace linklab::testing {
namespace {

TEST(Iterations, TheWrongBitsFallToZeroWhereverTheCorrectorStands) {
  for (const std::string link : {"--edc crc32+ldpc", "--edc crc32+ldpc+interleave", "--edc rs+ldpc:decoder=sum-product",
                                 "--edc crc32+ldpc+interleave --corrector-position inside --framing none"}) {
    const auto scene = simulated(settings_of("--modulation qpsk --line-code none --ebn0 4 --text Iterations " + link));
    std::uint64_t arrived_wrong = 0;
    for (const CorrectorAudit& audit : scene->audits) {
      for (const auto& word : audit.progress(32)) {
        arrived_wrong += word.wrong_bits.front();
        EXPECT_EQ(word.wrong_bits.back(), 0U) << link;
      }
    }
    const Tally& tally = scene->transmission->report.tally;
    EXPECT_GT(arrived_wrong, 10U) << link;
    EXPECT_NEAR(arrived_wrong, tally.raw_bit_errors, scene->link().corrects_inside() ? 4 : 0) << link;
    const auto charts = nlohmann::json::parse(scene_json(*scene))["iterations"];
    ASSERT_EQ(charts.size(), 1U) << link;
    EXPECT_THAT(charts[0]["note"].get<std::string>(), ::testing::EndsWith("→ 0.")) << link;
  }
}

TEST(Iterations, ADecoderThatDoesNotIterateHasNoChart) {
  EXPECT_TRUE(scene_of("--modulation qpsk --ebn0 4 --text Iterations --edc polar")["iterations"].empty());
}

}  // namespace
}  // namespace linklab::testing
