#include <fmt/format.h>

#include "linklab/core/registry.hpp"

namespace linklab {
namespace {

// Both kinds xor each bit with h[n-a] ^ h[n-b]. They differ in what the history h records.
struct Taps {
  enum History : std::uint8_t { key, line };

  History history;
  unsigned a, b;
  std::uint64_t first_key = 0;  // the first b bits of an additive key, the first one highest
};

Bit flipped_if(Bit bit, Bit flip) { return bit ^ flip; }
Soft flipped_if(Soft value, Bit flip) { return value * static_cast<Soft>(1 - 2 * flip); }

template <class Value>
class ScramblerStage final : public BlockStage<Value> {
 public:
  explicit ScramblerStage(const Taps& taps) : BlockStage<Value>(1), taps_(taps), history_(taps.first_key) {}

 private:
  void run(std::span<const Value> in, std::vector<Value>& out, Marks& marks) override {
    const Range piece = range_at(this->consumed(), in.size());
    marks.note({Mark::copy, piece, piece});
    Value* const to = grow(out, in.size()).data();
    const unsigned a = taps_.a - 1, b = taps_.b - 1;
    std::uint64_t history = history_;  // the latest bit is the lowest
    const auto feedback = [&] { return static_cast<Bit>((history >> a ^ history >> b) & 1); };
    if (taps_.history == Taps::key) {
      // The history runs b bits ahead of the data.
      for (std::size_t i = 0; i < in.size(); ++i) {
        to[i] = flipped_if(in[i], history >> b & 1);
        history = history << 1 | feedback();
      }
    } else {
      for (std::size_t i = 0; i < in.size(); ++i) {
        if constexpr (std::is_same_v<Value, Bit>) {
          const Bit sent = in[i] ^ feedback();
          to[i] = sent;
          history = history << 1 | sent;
        } else {
          const Bit received = to_bit(in[i]);
          to[i] = flipped_if(-1.0F, received ^ feedback());
          history = history << 1 | received;
        }
      }
    }
    history_ = history;
  }

  void end(std::span<const Value> /*rest*/, std::vector<Value>& /*out*/, Marks& /*marks*/) override {
    history_ = taps_.first_key;
  }

  Taps taps_;
  std::uint64_t history_;
};

class TapScrambler final : public Scrambler {
 public:
  explicit TapScrambler(const Taps& taps) : taps_(taps) {}

  [[nodiscard]] std::unique_ptr<Encoder> encoder() const override {
    return std::make_unique<ScramblerStage<Bit>>(taps_);
  }
  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override {
    return std::make_unique<ScramblerStage<Soft>>(taps_);
  }
  [[nodiscard]] bool hardens() const override { return taps_.history == Taps::line; }
  [[nodiscard]] unsigned error_multiplication() const override { return taps_.history == Taps::line ? 3 : 1; }

 private:
  Taps taps_;
};

std::uint64_t ones(unsigned count) { return ~std::uint64_t{0} >> (64 - count); }

std::unique_ptr<Scrambler> make_from_taps(const Args& args, Taps::History history) {
  Taps taps{history, static_cast<unsigned>(args.whole("a")), static_cast<unsigned>(args.whole("b"))};
  if (taps.a >= taps.b) args.refuse(fmt::format("a must be below b, but a={} and b={}", taps.a, taps.b));
  if (history == Taps::key) taps.first_key = args.given("init") ? args.whole("init") : ones(taps.b);
  if (taps.first_key > ones(taps.b))
    args.refuse(fmt::format("init is the key's first {} bits, so it can be at most {:#x}", taps.b, ones(taps.b)));
  return std::make_unique<TapScrambler>(taps);
}

std::vector<Parameter> tap_parameters(const char* a, const char* b) {
  return {whole_parameter("a", a, 1, 63, "The nearer tap."), whole_parameter("b", b, 2, 64, "The further tap.")};
}

}  // namespace

void add_scramblers(Registry& registry) {
  const auto add_standard = [&](std::string name, std::string summary, Taps taps, const char* bits,
                                const char* result) {
    registry.add(ScramblerScheme{
        .name = name, .summary = std::move(summary), .examples = {{name, bits, result}}, .make = [taps](const Args&) {
          return std::make_unique<TapScrambler>(taps);
        }});
  };
  const auto add_prbs = [&](unsigned a, unsigned b, const char* key) {
    add_standard(fmt::format("prbs{}", b),
                 fmt::format("Xor with the key k[n] = k[n-{}] ^ k[n-{}], which begins with {} ones.", a, b, b),
                 {Taps::key, a, b, ones(b)}, "00000000 00000000 00000000 00000000", key);
  };
  add_prbs(6, 7, "11111110 00000100 00011000 01010001");
  add_prbs(5, 9, "11111111 10000011 11011111 00010111");
  add_prbs(14, 15, "11111111 11111110 00000000 00000100");
  add_prbs(18, 23, "11111111 11111111 11111110 00000000");
  add_prbs(28, 31, "11111111 11111111 11111111 11111110");

  auto additive = tap_parameters("6", "7");
  additive.push_back(
      whole_parameter("init", "", 1, ones(64), "The key's first b bits, the first one highest. Without it, all ones."));
  registry.add(ScramblerScheme{
      .name = "additive",
      .summary =
          "Xor with the key k[n] = k[n-a] ^ k[n-b]. An error stays one error, but both ends must start together.",
      .parameters = additive,
      .examples = {{"additive:a=2:b=3:init=0b100", "0000000", "1001011"}},
      .make = [](const Args& args) { return make_from_taps(args, Taps::key); },
  });

  add_standard("g3ruh", "y[n] = x[n] ^ y[n-12] ^ y[n-17], as 9600-baud packet radio has it.", {Taps::line, 12, 17},
               "10000000 00000000 00000000 00000000", "10000000 00001000 01000000 10000000");
  add_standard("64b66b", "y[n] = x[n] ^ y[n-39] ^ y[n-58], as 10 Gigabit Ethernet has it.", {Taps::line, 39, 58},
               "10000000 00000000 00000000 00000000 00000000", "10000000 00000000 00000000 00000000 00000001");
  registry.add(ScramblerScheme{
      .name = "self-sync",
      .summary =
          "y[n] = x[n] ^ y[n-a] ^ y[n-b], from zeros. The receiver can join at any time, but an error becomes three.",
      .parameters = tap_parameters("12", "17"),
      .examples = {{"self-sync:a=3:b=5", "1000000000", "1001011001"}},
      .make = [](const Args& args) { return make_from_taps(args, Taps::line); },
  });
}

}  // namespace linklab
