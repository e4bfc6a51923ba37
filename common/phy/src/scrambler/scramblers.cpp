#include <fmt/format.h>

#include <bit>

#include "linklab/core/registry.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/polynomial.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

// Both kinds xor each bit with the sum of some earlier values h[n-d]. They differ in what the history h records.
struct Taps {
  enum History : std::uint8_t { key, line };

  History history;
  std::uint64_t delays;         // bit d - 1 stands for h[n-d]
  std::uint64_t first_key = 0;  // the first length() bits of an additive key, the first one highest

  [[nodiscard]] unsigned length() const { return static_cast<unsigned>(std::bit_width(delays)); }
  [[nodiscard]] Bit feedback(std::uint64_t latest) const {
    return static_cast<Bit>(__builtin_parityll(latest & delays));
  }
};

std::uint64_t delays_of(std::initializer_list<unsigned> delays) {
  std::uint64_t all = 0;
  for (const unsigned delay : delays) all |= std::uint64_t{1} << (delay - 1);
  return all;
}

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
    const Taps taps = taps_;
    std::uint64_t history = history_;  // the latest bit is the lowest
    const auto feedback = [&] { return taps.feedback(history); };
    if (taps_.history == Taps::key) {
      // The history runs its own length ahead of the data.
      const unsigned oldest = taps.length() - 1;
      for (std::size_t i = 0; i < in.size(); ++i) {
        to[i] = flipped_if(in[i], history >> oldest & 1);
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
  [[nodiscard]] unsigned error_multiplication() const override {
    return taps_.history == Taps::line ? 1 + static_cast<unsigned>(std::popcount(taps_.delays)) : 1;
  }

 private:
  Taps taps_;
};

std::uint64_t ones(unsigned count) { return ~std::uint64_t{0} >> (64 - count); }

std::uint64_t delays_given_by(const Args& args) {
  if (!args.given("poly")) {
    const auto a = static_cast<unsigned>(args.whole("a")), b = static_cast<unsigned>(args.whole("b"));
    if (a >= b) args.refuse(fmt::format("a must be below b, but a={} and b={}", a, b));
    return delays_of({a, b});
  }
  if (args.given("a") || args.given("b")) args.refuse("poly gives all the taps, so leave out a and b");
  const std::string_view text = args.text("poly");
  const bool is_binary = text.size() > 1 && text.size() <= 65 && text.find_first_not_of("01") == std::string::npos;
  const std::uint64_t number = text.starts_with("0x") ? plain_digits(text.substr(2), 16).value_or(0) : 0;
  const std::uint64_t delays = is_binary ? plain_digits(text.substr(0, text.size() - 1), 2).value_or(0) : number >> 1;
  if (delays == 0 || (is_binary ? text.back() == '0' : number % 2 == 0)) {
    args.refuse("poly must have the term 1 and a power up to x^64, as in x^7+x^4+1, 10010001 or 0x91; not " +
                in_quotes(text));
  }
  return delays;
}

std::unique_ptr<Scrambler> make_from_taps(const Args& args, Taps::History history) {
  Taps taps{history, delays_given_by(args)};
  const std::uint64_t all = ones(taps.length());
  if (history == Taps::key) taps.first_key = args.given("init") ? args.whole("init") : all;
  if (taps.first_key > all)
    args.refuse(fmt::format("init is the key's first {} bits, so it can be at most {:#x}", taps.length(), all));
  return std::make_unique<TapScrambler>(taps);
}

std::unique_ptr<Scrambler> make_wifi_scrambler(const Args& args) {
  constexpr unsigned length = 7;
  Taps taps{Taps::key, delays_of({4, length})};
  const std::string& seed = args.text("seed");
  std::uint64_t history = seed.size() == length ? plain_digits(seed, 2).value_or(0) : 0;
  if (history == 0) args.refuse("seed must be 7 binary digits, not all 0, such as 1011101; not " + in_quotes(seed));
  for (unsigned step = 0; step < length; ++step) history = history << 1 | taps.feedback(history);
  taps.first_key = history & ones(length);
  return std::make_unique<TapScrambler>(taps);
}

std::vector<Parameter> tap_parameters(const char* a, const char* b) {
  Parameter polynomial =
      text_parameter("poly", "Any taps, in place of a and b. Each power is a delay: x^7+x^6+1 is a=6:b=7.");
  polynomial.without_sum = polynomial_digits;
  return {whole_parameter("a", a, 1, 63, "The nearer tap."), whole_parameter("b", b, 2, 64, "The further tap."),
          polynomial};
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
                 {Taps::key, delays_of({a, b}), ones(b)}, "00000000 00000000 00000000 00000000", key);
  };
  add_prbs(6, 7, "11111110 00000100 00011000 01010001");
  add_prbs(5, 9, "11111111 10000011 11011111 00010111");
  add_prbs(14, 15, "11111111 11111110 00000000 00000100");
  add_prbs(18, 23, "11111111 11111111 11111110 00000000");
  add_prbs(28, 31, "11111111 11111111 11111111 11111110");
  add_standard("ccsds", "Xor with the key k[n] = k[n-1] ^ k[n-3] ^ k[n-5] ^ k[n-8] of CCSDS, which begins with 8 ones.",
               {Taps::key, delays_of({1, 3, 5, 8}), ones(8)}, "00000000 00000000 00000000 00000000",
               "11111111 01001000 00001110 11000000");
  Parameter seed = text_parameter("seed", "The 7 bits before the key, the earliest first.");
  seed.default_value = "1111111";
  registry.add(ScramblerScheme{
      .name = "wifi",
      .summary = "Xor with the key k[n] = k[n-4] ^ k[n-7] of IEEE 802.11.",
      .parameters = {seed},
      .examples = {{"wifi", "00000000 00000000 00000000", "00001110 11110010 11001001"}},
      .make = make_wifi_scrambler,
  });

  auto additive = tap_parameters("6", "7");
  additive.push_back(
      whole_parameter("init", "", 1, ones(64),
                      "The key's start, as long as the furthest tap, the first bit highest. Without it, all ones."));
  registry.add(ScramblerScheme{
      .name = "additive",
      .summary =
          "Xor with the key k[n] = k[n-a] ^ k[n-b]. An error stays one error, but both ends must start together.",
      .parameters = additive,
      .examples = {{"additive:a=2:b=3:init=0b100", "0000000", "1001011"},
                   {"additive:poly=x^4+x^3+x^2+x+1:init=1", "0000000000", "0001100011"}},
      .make = [](const Args& args) { return make_from_taps(args, Taps::key); },
  });

  add_standard("g3ruh", "y[n] = x[n] ^ y[n-12] ^ y[n-17], as 9600-baud packet radio has it.",
               {Taps::line, delays_of({12, 17})}, "10000000 00000000 00000000 00000000",
               "10000000 00001000 01000000 10000000");
  add_standard("64b66b", "y[n] = x[n] ^ y[n-39] ^ y[n-58], as 10 Gigabit Ethernet has it.",
               {Taps::line, delays_of({39, 58})}, "10000000 00000000 00000000 00000000 00000000",
               "10000000 00000000 00000000 00000000 00000001");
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
