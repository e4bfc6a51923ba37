#include "linklab/link/bare_link.hpp"

#include "linklab/link/link_facts.hpp"
#include "rx/demodulator.hpp"

namespace linklab {

struct BareLink::Chain {
  Chain(const Link& link, const ChannelOptions& options, const Energy& energy, std::uint64_t stream)
      : channel(link, options, energy, stream, true),
        mapper(link.modulation()->mapper()),
        demodulator(link, link.modulation()->synchroniser(), channel.point_variance()),
        width(link.modulation()->constellation().bits_per_symbol),
        samples(link.sample_count(link.coded_size(link.burst_payload_bits())) / (link.options().iq ? 2 : 1)) {
    if (link.correctors().empty()) return;
    encoder = link.correctors()[0]->encoder();
    decoder = link.correctors()[0]->decoder();
  }

  std::span<const Soft> through_channel(std::uint64_t index) {
    const std::size_t left_over = sent.size() % width;
    points.clear();
    mapper->restart();
    mapper->map(sent.first(sent.size() - left_over), points);
    if (left_over > 0) {
      last_symbol.assign(width, 0);
      std::ranges::copy(sent.last(left_over), last_symbol.begin());
      mapper->map(last_symbol, points);
    }
    channel.begin_burst(index);
    demodulator.begin({});
    const std::span<const float> noisy = channel.disturb(points);
    return demodulator.chips_of(noisy, channel.weights()).first(sent.size());
  }

  template <class Value>
  std::span<const Value> through(Stage<Value>& stage, std::span<const Value> in, std::vector<Value>& out) {
    out.clear();
    marks.clear();
    stage.push(in, out, marks);
    stage.finish(out, marks);
    return out;
  }

  Channel channel;
  std::unique_ptr<Mapper> mapper;
  Demodulator demodulator;
  std::unique_ptr<Encoder> encoder;
  std::unique_ptr<Decoder> decoder;
  std::size_t width;
  std::uint64_t samples;
  std::span<const Bit> sent;
  Bits coded, last_symbol, decided, information;
  std::vector<float> points, corrected;
  Marks marks;
};

bool BareLink::fits(const Link& link, const ChannelOptions& channel) {
  constexpr std::uint64_t longest = 16384;  // so that it stays in the cache, and needs no checkpoint
  const auto& correctors = link.correctors();
  const bool is_plain = !link.has_framing() && !link.detector() && !link.scrambler() && !link.line_code() &&
                        !link.arq() && !link.corrects_inside() && link.options().frames_per_burst == 1;
  return is_plain && has_only_path(channel) && link.coded_size(link.burst_payload_bits()) <= longest &&
         (correctors.empty() || (correctors.size() == 1 && !correctors[0]->batch_decoder()));
}

BareLink::BareLink(const Link& link, const ChannelOptions& channel, const Energy& energy, std::uint64_t stream)
    : chain_(std::make_unique<Chain>(link, channel, energy, stream)) {}

BareLink::~BareLink() = default;

std::span<const Bit> BareLink::sent_chips() const { return chain_->sent; }

std::span<const Bit> BareLink::decided_chips() const { return chain_->decided; }

void BareLink::send(std::uint64_t index, std::span<const Bit> message, Tally& tally) {
  Chain& chain = *chain_;
  chain.sent = chain.encoder ? chain.through(*chain.encoder, message, chain.coded) : message;
  const std::span<const Soft> chips = chain.through_channel(index);
  chain.decided.clear();
  append_hard(chain.decided, chips);
  const std::uint64_t raw_errors = count_errors(chain.sent, chain.decided);
  std::uint64_t errors = raw_errors;
  if (chain.decoder) {
    chain.information.clear();
    append_hard(chain.information, chain.through(*chain.decoder, chips, chain.corrected));
    errors = count_errors(message, chain.information);
  }

  const auto has = [&](Mark::Kind kind) {
    return std::ranges::find(chain.marks.all(), kind, &Mark::kind) != chain.marks.all().end();
  };
  if (has(Mark::failed)) {
    ++tally.frames_rejected;
  } else if (errors > 0) {
    ++tally.frames_undetected;
  } else {
    ++tally.frames_ok;
    tally.frames_corrected += has(Mark::mended) ? 1 : 0;
    tally.payload_bits_ok += message.size();
  }
  ++tally.frames_sent;
  ++tally.bursts;
  tally.bits += message.size();
  tally.bit_errors += errors;
  tally.bit_error_squares += errors * errors;
  tally.raw_bits += chain.sent.size();
  tally.raw_bit_errors += raw_errors;
  tally.samples += chain.samples;
}

}  // namespace linklab
