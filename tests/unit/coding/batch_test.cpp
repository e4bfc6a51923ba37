#include <gmock/gmock.h>

#include "code_support.hpp"
#include "linklab/core/batch_decoder.hpp"
#include "linklab/link/report.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

using Sizes = std::vector<std::size_t>;

// Takes four bursts at a time, and notes how many came.
class FourAtATime final : public BatchDecoder {
 public:
  FourAtATime(const Corrector& code, std::size_t burst_bits, Sizes& sizes)
      : decoder_(code.decoder()), burst_bits_(burst_bits), sizes_(sizes) {}
  [[nodiscard]] std::size_t width() const override { return 4 * burst_bits_; }
  void decode(std::span<Burst> bursts) override {
    sizes_.push_back(bursts.size());
    for (Burst& burst : bursts) {
      decoder_->push(burst.in, burst.out, burst.marks);
      decoder_->finish(burst.out, burst.marks);
    }
  }

 private:
  std::unique_ptr<Decoder> decoder_;
  std::size_t burst_bits_;
  Sizes& sizes_;
};

class BatchedConv final : public Corrector {
 public:
  BatchedConv(std::size_t burst_bits, Sizes& sizes) : burst_bits_(burst_bits), sizes_(sizes) {}
  [[nodiscard]] std::unique_ptr<Encoder> encoder() const override { return conv_->encoder(); }
  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override { return conv_->decoder(); }
  [[nodiscard]] std::shared_ptr<BatchDecoder> batch_decoder() const override {
    return std::make_shared<FourAtATime>(*conv_, burst_bits_, sizes_);
  }
  [[nodiscard]] std::uint64_t coded_size(std::uint64_t bits) const override { return conv_->coded_size(bits); }
  [[nodiscard]] std::uint64_t origin(std::uint64_t position, std::uint64_t bits) const override {
    return conv_->origin(position, bits);
  }
  [[nodiscard]] bool uses_soft_values() const override { return true; }
  [[nodiscard]] std::string explain(const Mark& mark) const override { return conv_->explain(mark); }

 private:
  Chosen<Corrector> conv_ = builtin_registry().make<Corrector>("conv");
  std::size_t burst_bits_;
  Sizes& sizes_;
};

TEST(BatchDecoder, GetsSeveralBurstsAtATimeAndChangesNoResult) {
  Sizes sizes;
  std::size_t burst_bits = 0;
  Registry registry = builtin_registry();
  registry.add(CorrectorScheme{.name = "batched",
                               .make = [&](const Args&) { return std::make_unique<BatchedConv>(burst_bits, sizes); }});
  const Bits message = random_bits(8 * 950, 1);  // nine bursts and a half
  for (const std::string flags : {"--edc crc32+", "--line-code manchester --scrambler prbs7 --edc crc32+hamming74+"}) {
    const std::string link = "--framing cobs --max-payload 50 --frames-per-burst 2 " + flags;
    const ChannelOptions channel = channel_options("--ebn0 3 --flip-rate 0.01 --seed 1");
    const Report one_by_one = transmit(Link(bare_options(link + "conv")), channel, message);
    EXPECT_GT(one_by_one.tally.frames_lost(), 0U) << flags;
    sizes.clear();
    burst_bits = Link(bare_options(link + "conv")).coded_size(800);
    EXPECT_EQ(transmit(Link(bare_options(link + "batched"), registry), channel, message), one_by_one) << flags;
    EXPECT_EQ(sizes, (Sizes{4, 4, 2})) << flags;
  }
}

// The frames differ in length, so short words of many sizes share the lanes.
TEST(BatchDecoder, GivesEachWordWhatItWouldGetAlone) {
  for (const std::string spec : {"ldpc:rate=3/4", "polar:n=256:k=130", "polar:n=256:k=130:list=4"}) {
    const auto code = builtin_registry().make<Corrector>(spec);
    std::vector<BatchDecoder::Burst> bursts(50);
    for (std::size_t i = 0; i < bursts.size(); ++i)
      bursts[i].in = noisy_codewords(*code, random_bits(37 * i, i), 0.65F, i);
    code->batch_decoder()->decode(bursts);
    std::size_t repairs = 0;
    for (const BatchDecoder::Burst& burst : bursts) {
      const DecodedWords alone = decoded_words(*code, burst.in);
      EXPECT_EQ(hard(burst.out), alone.data) << spec;
      EXPECT_THAT(alone.marks, ::testing::ElementsAreArray(burst.marks.all())) << spec;
      repairs += alone.marks.size();
    }
    EXPECT_GT(repairs, 50U) << spec;
  }
}

}  // namespace
}  // namespace linklab::testing
