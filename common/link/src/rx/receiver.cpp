#include "linklab/link/receiver.hpp"

#include "demodulator.hpp"
#include "frame_decoder.hpp"
#include "linklab/link/link_facts.hpp"
#include "linklab/link/warnings.hpp"
#include "recovered_timing.hpp"

namespace linklab {

// The channel's stages at one place in the chain. Each burst has its own.
class ImpairmentSteps {
 public:
  // A tap sees them only if `layer` has a name. The last has the index 0.
  void begin(Channel::Stages stages, const Monitor& monitor, Layer layer = {}) {
    steps_.resize(stages.size());
    for (std::size_t i = 0; i < stages.size(); ++i) {
      layer.index = static_cast<unsigned>(stages.size() - 1 - i);
      steps_[i].replace(std::move(stages[i]), layer);
      steps_[i].begin(monitor);
    }
  }

  std::span<const float> run(std::span<const float> values, bool last) {
    for (BufferedStage<float>& step : steps_) values = step.run(values, last);
    return values;
  }

 private:
  std::vector<BufferedStage<float>> steps_;
};

// A flipped bit is wrong however sure it looks. With flips of the chance p, no bit is surer than ln((1 - p) / p).
std::unique_ptr<Decoder> doubt_of_flips(const Link& link, const ChannelOptions& channel) {
  if (!hardening_option(link, channel).empty()) return each_value([](Soft value) { return to_soft(value > 0); });
  if (!needs_llrs(link) || channel.flip_rate <= 0) return nullptr;
  const auto surest = static_cast<Soft>(std::max(std::log((1 - channel.flip_rate) / channel.flip_rate), 0.1));
  return each_value([surest](Soft value) { return std::clamp(value, -surest, surest); });
}

// Results wait for their batch, so it is no longer than the decoder needs.
std::size_t bursts_in_batch(const Link& link, const BatchDecoder& batch) {
  constexpr std::uint64_t most = 128;
  return std::min(divide_up(batch.width(), link.coded_size(link.burst_payload_bits())), most);
}

struct Receiver::Chain {
  Chain(const Link& its_link, const Channel* its_channel, Tap* its_tap)
      : link(its_link),
        channel(its_channel),
        tap(its_tap),
        demodulator(link, synchroniser_of(link, channel), channel == nullptr ? 0 : channel->point_variance()),
        line(line_decoder_of(link)),
        descrambler(descrambler_of(link)),
        frames(link, {}),
        // A tap must see a burst to its end before the next begins.
        batch(has_outer_correctors(link) && tap == nullptr ? link.correctors().back()->batch_decoder() : nullptr) {
    if (batch) batch_size = bursts_in_batch(link, *batch);
    if (batch_size == 1) batch = nullptr;
    if (channel != nullptr) hardener = {doubt_of_flips(link, channel->options()), {}};
  }

  void push(std::span<const float> points, std::span<const float> weights, bool last) {
    if (points.empty() && !last) return;
    const auto chips = unpadded.run(demodulator.chips_of(on_symbols.run(points, last), weights), last);
    if (chip_watcher) chip_watcher(chips);
    const auto line_bits = hardener.run(line.run(on_chips.run(chips, last), last), last);
    const auto bits = descrambler.run(on_bits.run(line_bits, last), last);
    if (bit_watcher) bit_watcher(bits);
    waiting.back().violations +=
        static_cast<std::uint64_t>(std::ranges::count(line.marks(), Mark::violation, &Mark::kind));
    batch ? append(held[waiting.size() - 1].in, bits) : frames.push(bits, last, decoded);
  }

  void push_samples(std::span<const float> samples, bool last) {
    const auto points = demodulator.points_of(samples, last);
    push(points, demodulator.weights(), last);
  }

  void begin_frames(std::uint64_t information_bits) {
    frames.begin(monitor, information_bits, true);
    decoded.clear();
  }

  struct Waiting {
    std::uint64_t information_bits, violations = 0;
  };

  const Link& link;
  const Channel* channel;
  Tap* tap;
  Monitor monitor;
  Demodulator demodulator;
  BufferedStage<Soft> unpadded, line, hardener, descrambler;
  FrameDecoder frames;
  ImpairmentSteps on_symbols, on_chips, on_bits;
  std::shared_ptr<BatchDecoder> batch;
  std::size_t batch_size = 1;
  std::vector<Waiting> waiting;           // the bursts whose results are to be taken
  std::vector<BatchDecoder::Burst> held;  // with a batch decoder, their bits; the buffers of earlier batches follow
  std::size_t taken = 0;
  Decoded decoded;
  std::function<void()> checkpoint;
  std::function<void(std::span<const Soft>)> chip_watcher, bit_watcher;
};

Receiver::Receiver(const Link& link, const Channel* channel, Tap* tap)
    : chain_(std::make_unique<Chain>(link, channel, tap)) {}

Receiver::~Receiver() = default;

void Receiver::set_checkpoint(std::function<void()> checkpoint) { chain_->checkpoint = std::move(checkpoint); }

void Receiver::watch_chips(std::function<void(std::span<const Soft>)> watcher) {
  chain_->chip_watcher = std::move(watcher);
}

void Receiver::watch_bits(std::function<void(std::span<const Soft>)> watcher) {
  chain_->bit_watcher = std::move(watcher);
}

void Receiver::begin_burst(std::uint64_t index, const BurstLengths& lengths) {
  Chain& chain = *chain_;
  const Monitor& monitor = chain.monitor = Monitor(chain.tap, index, chain.checkpoint ? &chain.checkpoint : nullptr);
  chain.demodulator.begin(monitor);
  chain.demodulator.expect(index, lengths.chip_values);
  chain.unpadded.begin(monitor, lengths.chip_values);
  chain.line.begin(monitor, lengths.coded);
  chain.hardener.begin(monitor);
  chain.descrambler.begin(monitor);
  if (std::exchange(chain.taken, 0) > 0 || !chain.batch) chain.waiting.clear();
  chain.waiting.push_back({lengths.information});
  if (chain.batch) {
    if (chain.held.size() < chain.waiting.size()) chain.held.emplace_back();
    BatchDecoder::Burst& burst = chain.held[chain.waiting.size() - 1];
    burst.in.clear();
    burst.out.clear();
    burst.marks.clear();
  } else {
    chain.begin_frames(lengths.information);
  }

  if (chain.channel == nullptr || !chain.channel->has_impairments()) return;
  const auto stages = [&](Impairment::Domain domain) { return chain.channel->stages(domain, index); };
  chain.on_symbols.begin(stages(Impairment::symbols), monitor);
  chain.on_chips.begin(stages(Impairment::chips), monitor, {Layer::damaged_chips, 0, "channel"});
  chain.on_bits.begin(stages(Impairment::bits), monitor, {Layer::damaged_bits, 0, "channel"});
}

void Receiver::push_samples(std::span<const float> samples) { chain_->push_samples(samples, false); }

void Receiver::push_points(std::span<const float> points, std::span<const float> weights) {
  chain_->push(points, weights, false);
}

const Decoded& Receiver::end_burst() {
  end_signal();
  return next_decoded();
}

std::size_t Receiver::batch_size() const { return chain_->batch_size; }

void Receiver::end_signal() { chain_->push_samples({}, true); }

const Decoded& Receiver::next_decoded() {
  Chain& chain = *chain_;
  const std::size_t next = chain.taken++;
  if (chain.batch) {
    if (next == 0) chain.batch->decode(std::span(chain.held).first(chain.waiting.size()));
    chain.begin_frames(chain.waiting[next].information_bits);
    chain.frames.push(chain.held[next].in, true, chain.decoded, &chain.held[next]);
  }
  chain.decoded.violation_count = chain.waiting[next].violations;
  return chain.decoded;
}

}  // namespace linklab
