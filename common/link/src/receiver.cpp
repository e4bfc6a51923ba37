#include "linklab/link/receiver.hpp"

#include "demodulator.hpp"
#include "line_decoder.hpp"

namespace linklab {

struct Receiver::Chain {
  Chain(const Link& link, const Channel* channel, Tap* its_tap)
      : tap(its_tap), demodulator(link), line(link, channel) {}

  Tap* tap;
  Demodulator demodulator;
  LineDecoder line;
  std::function<void()> checkpoint;
};

Receiver::Receiver(const Link& link, const Channel* channel, Tap* tap)
    : chain_(std::make_unique<Chain>(link, channel, tap)) {}

Receiver::~Receiver() = default;

void Receiver::set_checkpoint(std::function<void()> checkpoint) { chain_->checkpoint = std::move(checkpoint); }

void Receiver::begin_burst(std::uint64_t index, const std::optional<BurstLengths>& lengths) {
  const Watch watch(chain_->tap, index, chain_->checkpoint ? &chain_->checkpoint : nullptr);
  chain_->demodulator.begin(watch);
  chain_->line.begin(index, watch,
                     lengths ? LineDecoder::Ends{lengths->chip_values, lengths->coded, lengths->information, true}
                             : LineDecoder::Ends{});
}

void Receiver::push_samples(std::span<const float> samples) { push_chips(chain_->demodulator.from_samples(samples)); }

void Receiver::push_points(std::span<const float> points) { push_chips(chain_->demodulator.from_points(points)); }

void Receiver::push_chips(std::span<const Soft> chips) { chain_->line.push_chips(chips, false); }

const Decoded& Receiver::end_burst() {
  chain_->line.push_chips(chain_->demodulator.finish(), true);
  return chain_->line.decoded();
}

}  // namespace linklab
