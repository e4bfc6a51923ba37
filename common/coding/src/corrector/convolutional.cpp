#include <fmt/format.h>

#include <bit>
#include <cstring>
#include <limits>

#include "linklab/coding/linear_code.hpp"
#include "linklab/core/registry.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"
#include "trellis_working.hpp"

namespace linklab {
namespace {

class Convolver {
 public:
  explicit Convolver(const ConvolutionalCode& code) : code_(code), bits_(code.length - 1) {}

  void restart() { bits_.assign(code_.length - 1, 0); }

  void encode(std::span<const Bit> bits, Bits& out) {
    const std::size_t count = bits.size(), memory = code_.length - 1;
    append(bits_, bits);
    convolve(code_, bits_.data() + memory, count, grow(out, code_.outputs() * count).data());
    bits_.erase(bits_.begin(), bits_.begin() + static_cast<std::ptrdiff_t>(count));
  }

 private:
  ConvolutionalCode code_;
  Bits bits_;  // the latest, and during a call the new ones too
};

class ConvolutionalEncoder final : public BlockStage<Bit> {
 public:
  ConvolutionalEncoder(const ConvolutionalCode& code, const Puncturing& puncturing)
      : BlockStage(1), convolver_(code), puncturing_(puncturing), tail_(code.tail_bits()) {}

 private:
  void run(std::span<const Bit> bits, Bits& out, Marks& marks) override {
    for (std::uint64_t step = consumed(); step < consumed() + bits.size() && marks.wants_notes(); ++step)
      marks.note({Mark::unit, range_at(step, 1), puncturing_.bits_of(range_at(step, 1))});
    send(bits, out);
  }

  void end(std::span<const Bit> /*rest*/, Bits& out, Marks& marks) override {
    if (tail_.empty()) convolver_.restart();
    if (consumed() == 0 || tail_.empty()) return;
    marks.note({Mark::stuffing, range_at(consumed(), 0), puncturing_.bits_of(range_at(consumed(), tail_.size()))});
    send(tail_, out);
  }

  void send(std::span<const Bit> bits, Bits& out) {
    const std::size_t before = out.size();
    convolver_.encode(bits, out);
    out.resize(before + puncturing_.drop(std::span(out).subspan(before), consumed()));
  }

  Convolver convolver_;
  const Puncturing& puncturing_;
  Bits tail_;
};

// A burst of up to one block is decoded exactly. A longer one gives up its bits when later ones can hardly change them.
class ViterbiDecoder final : public BlockStage<Soft> {
 public:
  ViterbiDecoder(const ConvolutionalCode& code, const Puncturing& puncturing, bool soft)
      : BlockStage(block_size(puncturing)),
        outputs_(code.outputs()),
        tail_bits_(code.tail_bits()),
        puncturing_(puncturing),
        soft_(soft),
        trellis_(code),
        convolver_(code) {}

 private:
  // Both are cut down to whole periods of the puncturing.
  static constexpr std::size_t block_steps = 4096, held_steps = 192;

  static std::size_t block_size(const Puncturing& puncturing) {
    return puncturing.sent_by(block_steps - block_steps % puncturing.period());
  }

  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    const std::size_t size = block_size(puncturing_), held = held_steps - held_steps % puncturing_.period();
    for (; !values.empty(); values = values.subspan(size)) {
      advance(values.first(size));
      trellis_.trace_back(trellis_.best_state(), path_);
      deliver(path_.size() - held, path_.size() - held, out, marks);
    }
  }

  void end(std::span<const Soft> rest, std::vector<Soft>& out, Marks& marks) override {
    advance(rest.first(puncturing_.sent_by(puncturing_.step_of(rest.size()))));
    const unsigned last_state = tail_bits_ > 0 ? 0 : trellis_.best_state();
    if (trellis_.score(trellis_.best_state()) > trellis_.score(last_state))
      marks.add({Mark::doubt, range_at(consumed(), rest.size()), range_at(delivered_, 0)});
    trellis_.trace_back(last_state, path_);
    if (path_.size() > tail_bits_) deliver(path_.size(), path_.size() - tail_bits_, out, marks);
    trellis_.restart();
    convolver_.restart();
    received_.clear();
    delivered_ = 0;
  }

  void advance(std::span<const Soft> values) {
    append_hard(received_, values);
    round_for_trellis(values, soft_, rounded_);
    puncturing_.fill(rounded_);
    trellis_.advance(rounded_);
  }

  // The path is encoded again, to see which of the received bits it overrules.
  void deliver(std::size_t steps, std::size_t bits, std::vector<Soft>& out, Marks& marks) {
    append_soft(out, std::span(path_).first(bits));
    for (std::uint64_t step = delivered_; step < delivered_ + bits && marks.wants_notes(); ++step)
      marks.note({Mark::unit, puncturing_.bits_of(range_at(step, 1)), range_at(step, 1)});
    overruled_.clear();
    convolver_.encode(std::span(path_).first(steps), overruled_);
    overruled_.resize(puncturing_.drop(std::span(overruled_), 0));
    add_modulo_2(overruled_, std::span(received_).first(overruled_.size()));
    received_.erase(received_.begin(), received_.begin() + static_cast<std::ptrdiff_t>(overruled_.size()));
    puncturing_.fill(overruled_);
    mark_overruled(steps, bits, marks);
    trellis_.forget_first(steps);
    delivered_ += bits;
  }

  // One mark covers a byte's time. The bytes are listed without a branch, which heavy noise would make costly.
  void mark_overruled(std::size_t steps, std::size_t bits, Marks& marks) {
    grow(overruled_, 8 * outputs_);  // so that the last byte too can be read whole
    damaged_.resize(steps / 8 + 2);
    std::size_t* next = damaged_.data();
    const auto eight_at = [from = overruled_.data()](std::size_t at) {
      std::uint64_t eight = 0;
      std::memcpy(&eight, from + at, sizeof eight);
      return eight;
    };
    for (std::size_t step = 0, outputs = outputs_; step < steps; step += 8) {
      const std::size_t at = outputs * step;
      const std::uint64_t sums = eight_at(at) + eight_at(at + 8) + (outputs > 2 ? eight_at(at + 16) : 0);
      *next = step << 8 | sums * 0x0101010101010101 >> 56;
      next += sums != 0 ? 1 : 0;
    }
    for (const std::uint64_t first = delivered_; const std::size_t damaged : std::span(damaged_.data(), next)) {
      const std::size_t step = damaged >> 8, end = std::min(step + 8, steps);
      marks.add({Mark::mended,
                 puncturing_.bits_of({first + step, first + end}),
                 {first + std::min(step, bits - 1), first + std::min(end, bits)},
                 static_cast<unsigned>(damaged & 0xFF)});
    }
  }

  std::size_t outputs_, tail_bits_;
  const Puncturing& puncturing_;
  bool soft_;
  Trellis trellis_;
  Convolver convolver_;
  std::vector<std::int16_t> rounded_;
  Bits received_, path_, overruled_;
  std::vector<std::size_t> damaged_;  // each is a first step, then its count of overruled bits in a byte
  std::uint64_t delivered_ = 0;
};

// If the generators share a factor, an endless run of wrong bits can lie only a few chips from the truth.
bool is_catastrophic(const ConvolutionalCode& code) {
  unsigned one = 0;
  for (unsigned other : code.taps) {
    while (other != 0) {  // Euclid's method, on polynomials
      if (one < other) {
        std::swap(one, other);
      } else {
        one ^= other << (std::bit_width(one) - std::bit_width(other));
      }
    }
  }
  return !std::has_single_bit(one);
}

class Convolutional final : public Corrector {
 public:
  Convolutional(const ConvolutionalCode& code, Puncturing puncturing, bool soft)
      : code_(code), puncturing_(std::move(puncturing)), soft_(soft) {}

  [[nodiscard]] std::unique_ptr<Encoder> encoder() const override {
    return std::make_unique<ConvolutionalEncoder>(code_, puncturing_);
  }
  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override {
    return std::make_unique<ViterbiDecoder>(code_, puncturing_, soft_);
  }
  [[nodiscard]] std::uint64_t coded_size(std::uint64_t data_bits) const override {
    return data_bits == 0 ? 0 : puncturing_.sent_by(data_bits + code_.tail_bits());
  }
  [[nodiscard]] std::uint64_t origin(std::uint64_t position, std::uint64_t coded_bits) const override {
    const std::uint64_t steps = puncturing_.step_of(coded_bits);
    return std::min<std::uint64_t>(puncturing_.step_of(position),
                                   steps - std::min<std::uint64_t>(steps, code_.tail_bits() + 1));
  }
  std::optional<Bits> show_encoding(std::span<const Bit> data, Working& working) const override {
    return show_convolution(code_, puncturing_, data, working);
  }
  std::optional<Bits> show_decoding(std::span<const Soft> received, Working& working) const override {
    return show_viterbi(code_, puncturing_, received, soft_, working);
  }
  [[nodiscard]] bool hardens() const override { return true; }
  [[nodiscard]] bool uses_soft_values() const override { return soft_; }
  [[nodiscard]] unsigned failure_bits() const override {
    if (is_catastrophic(code_)) return std::numeric_limits<unsigned>::max();
    return code_.length * static_cast<unsigned>(puncturing_.period());
  }
  [[nodiscard]] std::string explain(const Mark& mark) const override {
    if (mark.kind == Mark::doubt) {
      return fmt::format(
          "the last {} bits were taken for a tail of zeros and dropped, but other bits fit there better. Either errors "
          "hit the end, or it was encoded with no tail, which tail=false reads",
          code_.length - 1);
    }
    return fmt::format("the best path overrules {} of these bits", mark.detail);
  }

 private:
  ConvolutionalCode code_;
  Puncturing puncturing_;
  bool soft_;
};

// The patterns of IEEE 802.11.
Puncturing puncturing_of(const Args& args) {
  const std::string& rate = args.text("rate");
  if (args.given("g3") && args.given("rate") && rate != "1/3")
    args.refuse("with g3 the rate is 1/3, so leave out rate");
  if (args.given("g3")) return {"111", 3};
  if (rate == "1/3") args.refuse("a rate of 1/3 needs a third generator, as in conv:g1=171:g2=133:g3=165");
  return {rate == "2/3" ? "1110" : rate == "3/4" ? "111001" : rate == "5/6" ? "1110011001" : "11", 2};
}

std::unique_ptr<Corrector> make_convolutional(const Args& args) {
  const auto length = static_cast<unsigned>(args.whole("k"));
  if (length != 7 && !(args.given("g1") && args.given("g2")))
    args.refuse("another k needs its own generators, as in conv:k=3:g1=7:g2=5");
  Puncturing puncturing = puncturing_of(args);
  const auto taps = [&](const std::string& name) {
    // The patterns were chosen for 133 first, and are weaker the other way round.
    const bool is_swapped = puncturing.drops_any() && !args.given(name);
    const std::string digits = is_swapped ? (name == "g1" ? "133" : "171") : args.text(name);
    const std::uint64_t generator = plain_digits(digits, 8).value_or(0);
    if (generator == 0 || generator >> length != 0) {
      args.refuse(fmt::format("{} must be an octal number from 1 to {:o}, not {}", name, (1U << length) - 1,
                              in_quotes(digits)));
    }
    return static_cast<unsigned>(reflect(generator, length));
  };
  const ConvolutionalCode code{length, {taps("g1"), taps("g2"), args.given("g3") ? taps("g3") : 0}, args.flag("tail")};
  if (puncturing.drops_any() && (code.taps[0] & code.taps[1] & 1) == 0)
    args.refuse("a punctured code sends some bits by one output alone, so both generators need their highest bit");
  if (!code.has_tail && ((code.taps[0] | code.taps[1] | code.taps[2]) & 1) == 0)
    args.refuse("with tail=false the last bit must reach an output at once, so some generator needs its highest bit");
  return std::make_unique<Convolutional>(code, std::move(puncturing), args.flag("soft"));
}

Parameter generator_parameter(const char* name, const char* usual) {
  Parameter parameter = text_parameter(name, "A generator in octal. Its highest bit is the newest input's tap.");
  parameter.default_value = usual;
  return parameter;
}

}  // namespace

void add_convolutional(Registry& registry) {
  registry.add(CorrectorScheme{
      .name = "conv",
      .aliases = {"convolutional", "viterbi"},
      .summary =
          "A convolutional code of a rate from 1/3 to 5/6, ended with k - 1 zeros, and decoded by Viterbi's method.",
      .parameters = {whole_parameter("k", "7", 3, 9, "The constraint length."), generator_parameter("g1", "171"),
                     generator_parameter("g2", "133"),
                     flag_parameter("soft", true, "Decode soft values, which gains about 2 dB over hard bits."),
                     text_parameter("g3", "A third generator, for a rate of 1/3."),
                     flag_parameter("tail", true,
                                    "End each burst with zeros. Without them, its last bits are guarded less well."),
                     choice_parameter("rate", "1/2", {"1/3", "1/2", "2/3", "3/4", "5/6"},
                                      "Above 1/2 it is punctured as in 802.11, and g1 and g2 default to 133 and 171.")},
      .examples = {{"conv", "1", "11 10 11 11 00 01 11"},
                   {"conv:k=3:g1=7:g2=5:soft=false", "1011", "11 10 00 01 01 11"},
                   {"conv:k=3:g1=7:g2=5:tail=false", "11011", "11 01 01 00 01"},
                   {"conv:k=3:g1=6:g2=5:g3=7", "11001", "111 010 110 011 111 101 011"},
                   {"conv:rate=3/4", "1", "11 0 1 11 0 0 11"}},
      .make = make_convolutional,
  });
}

}  // namespace linklab
