#include "linklab/link/receiver.hpp"

#include "demodulator.hpp"
#include "frame_decoder.hpp"
#include "line_decoder.hpp"

namespace linklab {

// The channel's stages at one place in the chain. Each burst has its own.
class ImpairmentSteps {
 public:
  // A tap sees them only if `layer` has a name. The last has the index 0.
  void begin(Channel::Stages stages, const Monitor& monitor, Layer layer = {}) {
    steps_.clear();
    for (auto& stage : stages) {
      layer.index = static_cast<unsigned>(stages.size() - 1 - steps_.size());
      steps_.emplace_back(std::move(stage), layer).begin(monitor);
    }
  }

  std::span<const float> run(std::span<const float> values, bool last) {
    for (BufferedStage<float>& step : steps_) values = step.run(values, last);
    return values;
  }

 private:
  std::vector<BufferedStage<float>> steps_;
};

struct Receiver::Chain {
  Chain(const Link& its_link, const Channel* its_channel, Tap* its_tap)
      : link(its_link), channel(its_channel), tap(its_tap), demodulator(link), line(link), frames(link) {}

  void push(std::span<const float> points, bool last) {
    const auto chips = unpadded.run(demodulator.chips_of(on_symbols.run(points, last)), last);
    if (chip_watcher) chip_watcher(chips);
    const auto bits = line.run(on_chips.run(chips, last), last, decoded);
    frames.push(on_bits.run(bits, last), last, line.gaps(), decoded);
  }

  const Link& link;
  const Channel* channel;
  Tap* tap;
  Demodulator demodulator;
  BufferedStage<Soft> unpadded;
  LineDecoder line;
  FrameDecoder frames;
  ImpairmentSteps on_symbols, on_chips, on_bits;
  Decoded decoded;
  std::function<void()> checkpoint;
  std::function<void(std::span<const Soft>)> chip_watcher;
};

Receiver::Receiver(const Link& link, const Channel* channel, Tap* tap)
    : chain_(std::make_unique<Chain>(link, channel, tap)) {}

Receiver::~Receiver() = default;

void Receiver::set_checkpoint(std::function<void()> checkpoint) { chain_->checkpoint = std::move(checkpoint); }

void Receiver::watch_chips(std::function<void(std::span<const Soft>)> watcher) {
  chain_->chip_watcher = std::move(watcher);
}

void Receiver::begin_burst(std::uint64_t index, const std::optional<BurstLengths>& lengths) {
  Chain& chain = *chain_;
  const Monitor monitor(chain.tap, index, chain.checkpoint ? &chain.checkpoint : nullptr);
  chain.demodulator.begin(monitor);
  chain.unpadded.begin(monitor, lengths ? lengths->chip_values : no_limit);
  chain.line.begin(monitor, lengths ? lengths->coded : no_limit, !lengths);
  chain.frames.begin(monitor, lengths ? std::optional(lengths->information) : std::nullopt, lengths.has_value());
  chain.decoded.clear();
  if (chain.channel == nullptr || !chain.channel->has_impairments()) return;
  const auto stages = [&](Impairment::Domain domain) { return chain.channel->stages(domain, index, chain.link); };
  chain.on_symbols.begin(stages(Impairment::symbols), monitor);
  chain.on_chips.begin(stages(Impairment::chips), monitor, {Layer::damaged_chips, 0, "channel"});
  chain.on_bits.begin(stages(Impairment::bits), monitor, {Layer::damaged_bits, 0, "channel"});
}

void Receiver::push_samples(std::span<const float> samples) {
  chain_->push(chain_->demodulator.points_of(samples), false);
}

void Receiver::push_points(std::span<const float> points) { chain_->push(points, false); }

const Decoded& Receiver::end_burst() {
  chain_->push(chain_->demodulator.last_points(), true);
  return chain_->decoded;
}

}  // namespace linklab
