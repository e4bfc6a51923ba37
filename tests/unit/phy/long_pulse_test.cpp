#include <gtest/gtest.h>

#include <cmath>

#include "linklab/core/modulation.hpp"
#include "linklab/link/report.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

constexpr std::size_t lag = 3;

// Complex samples, as I and Q in turn. A pulse is its point in I now, and again in Q three symbols later.
class EchoedPulse final : public Waveform {
 public:
  void shape(std::span<const float> points, std::span<float> samples) override {
    for (std::size_t i = 0; i < points.size(); ++i) {
      sent_.push_back(points[i]);
      samples[2 * i] = points[i];
      samples[2 * i + 1] = sent_[sent_.size() - 1 - lag];
    }
  }
  void restart() override { sent_.assign(lag, 0); }

 private:
  std::vector<float> sent_;
};

class MatchedFilter final : public Synchroniser {
 public:
  void push(std::span<const float> samples, bool /*last*/, Symbols& out) override {
    append(seen_, samples);
    for (; next_ + 2 * lag + 1 < seen_.size(); next_ += 2)
      out.points.push_back((seen_[next_] + seen_[next_ + 2 * lag + 1]) / 2);
  }
  void restart() override { *this = {}; }

 private:
  std::vector<float> seen_;
  std::size_t next_ = 0;
};

class EchoedBpsk final : public Modulation {
 public:
  EchoedBpsk() : Modulation({1, 1, {-1, 1}}, {.samples_per_symbol = 2, .unit_energy = 2, .tail_symbols = lag}) {}
  [[nodiscard]] std::unique_ptr<Mapper> mapper() const override { return bpsk_->mapper(); }
  [[nodiscard]] std::unique_ptr<Waveform> waveform() const override { return std::make_unique<EchoedPulse>(); }
  [[nodiscard]] std::unique_ptr<Synchroniser> synchroniser() const override {
    return std::make_unique<MatchedFilter>();
  }

 private:
  Chosen<Modulation> bpsk_ = builtin_registry().make<Modulation>("bpsk");
};

TEST(Waveform, MayHavePulsesThatOutlastTheirSymbol) {
  Registry registry = builtin_registry();
  registry.add(ModulationScheme{.name = "echoed", .make = [](const Args&) { return std::make_unique<EchoedBpsk>(); }});
  const Link link(bare_options("--modulation echoed --samples-per-symbol 2 --max-payload 100"), registry);
  const Bits message = random_bits(160000, 1);

  const Tally clean = transmit(link, {}, message).tally;
  EXPECT_TRUE(clean.intact());
  EXPECT_EQ(clean.samples, 200 * 2 * (800 + lag));

  // BPSK's Q(sqrt(2 Eb/N0)) at 4 dB, within four standard deviations.
  const Tally noisy = transmit(link, channel_options("--ebn0 4 --seed 1"), message).tally;
  EXPECT_NEAR(static_cast<double>(noisy.bit_errors), 0.0125008 * 160000, 4 * std::sqrt(2000));
}

}  // namespace
}  // namespace linklab::testing
