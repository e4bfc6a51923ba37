// Uses every name that docs/library.md added in this release. It is compiled against the installed headers.
#include <linklab/analysis.hpp>
#include <linklab/link.hpp>
#include <linklab/sweep.hpp>

using namespace linklab;

namespace {

template <class... Values>
void use(const Values&... /*values*/) {}

class Sender final : public ArqSender {
 public:
  [[nodiscard]] std::uint64_t window_start() const override { return 0; }
  std::optional<std::uint64_t> poll(std::uint64_t /*ready*/) override { return std::nullopt; }
  void sent(std::uint64_t /*frame*/, Time /*last_symbol*/) override {}
  void receive(FrameKind /*kind*/, std::uint32_t /*seq*/, Time /*now*/) override {}
  [[nodiscard]] std::optional<Time> timer() const override { return std::nullopt; }
  std::uint64_t expire() override { return 0; }
};

class Receiver final : public ArqReceiver {
 public:
  std::optional<std::uint64_t> receive(std::uint32_t seq, std::vector<ArqReply>& replies) override {
    replies.push_back({FrameKind::ack, 0});
    return seq;
  }
  void damaged(std::vector<ArqReply>& replies) override { replies.push_back({FrameKind::nak, 0}); }
};

void protocols() {
  const ArqProtocol protocol{.name = "mine",
                             .summary = "Mine.",
                             .sender =
                                 [](const ArqRules& rules) {
                                   use(rules.window, rules.numbers, rules.timeout, rules.round_trip, rules.nak,
                                       rules.distance(0, 1));
                                   return std::make_unique<Sender>();
                                 },
                             .receiver = [](const ArqRules&) { return std::make_unique<Receiver>(); }};
  use(protocol.safe_window, protocol.window_rule, protocol.window_factor, protocol.utilisation);
  Registry registry = builtin_registry();
  registry.add(arq_scheme(protocol));
}

void links() {
  const Link link({.modulation = "qpsk", .arq = "go-back-n", .pulse = "rrc", .iq = true, .equaliser = "dfe"});
  ChannelOptions channel{.noise = {NoiseLevel::esn0_db, 6}, .others = {{"phase", 30.0}}, .propagation = 1};
  use(channel.ideal_return, channel.frame_loss, channel.ack_loss, channel.lose_frames, channel.lose_acks);
  try {
    const Report report = transmit(link, channel, to_bits("Hello"));
    for (const Gap& gap : report.missing) use(gap.frames.begin, gap.bytes.end, gap.delivered_wrong);
    const ArqReport line = report.arq.value();
    use(line.transmissions, line.retransmissions, line.timeouts, line.duplicates, line.gave_up, line.frame_seconds);
    use(line.elapsed, line.utilisation, line.utilisation_theory, line.throughput, line.window, line.seq_bits,
        line.timeout);
  } catch (const OptionError& error) {
    use(error.option);
  }
  use(level_text(std::vector{3, -1}, Alphabet::quaternary), &LineCode::can_slip);
}

void sweeps(const PointResult& result, const Record& record) {
  use(result.ser, result.arq, result.utilisation_low, result.utilisation_high);
  use(record.esn0_db, record.ser, record.window, record.seq_bits, record.timeout, record.transmissions);
  use(record.retransmissions, record.timeouts, record.duplicates, record.gave_up, record.frame_seconds, record.elapsed);
  use(record.utilisation, record.utilisation_low, record.utilisation_high, record.utilisation_theory);
  use(record.throughput, record.throughput_low, record.throughput_high, record.fer_theory);
}

void analysis(const LineCode& code) {
  const auto pulse = builtin_registry().make<PulseShape>("rrc").scheme;
  use(analyze(code, 0.5, std::vector{0.25}, pulse), Spectrum(code, 0.5, pulse));
}

}  // namespace

int main() { use(&protocols, &links, &sweeps, &analysis); }
