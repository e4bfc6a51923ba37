#include <fmt/format.h>

#include <array>
#include <bit>

#include "block/block_code.hpp"
#include "linklab/coding/crc.hpp"
#include "linklab/core/registry.hpp"
#include "long_division.hpp"

namespace linklab {
namespace {

constexpr unsigned golay_data = 12, golay_checks = 11, golay_size = golay_data + golay_checks;

constexpr std::uint32_t golay_generator = 0xAE3;

Bits golay_generator_bits() {
  Bits bits;
  append_word(bits, golay_generator, golay_checks + 1);
  return bits;
}

std::uint32_t golay_remainder(std::uint32_t word) {
  for (unsigned shift = golay_data; shift-- > 0;)
    word ^= (word >> (shift + golay_checks) & 1) * (golay_generator << shift);
  return word;
}

class Golay final : public BoundedDistanceCode {
 public:
  // The code is perfect: the 2,048 errors of up to three flips give each syndrome once.
  explicit Golay(bool extended)
      : BoundedDistanceCode({golay_data, golay_checks + (extended ? 1U : 0U)}, extended ? 8 : 7) {
    for (unsigned one = 0; one < golay_size; ++one) {
      for (unsigned two = 0; two <= one; ++two) {
        for (unsigned three = 0; three <= two; ++three) {
          const std::uint32_t error = 1U << one | 1U << two | 1U << three;
          errors_.at(golay_remainder(error)) = error;
        }
      }
    }
  }

  [[nodiscard]] std::unique_ptr<WordCoder> coder() const override { return std::make_unique<Coder>(*this); }
  [[nodiscard]] std::string design() const override {
    return fmt::format("The generator is {}. Each remainder belongs to one error of up to three flips.{}",
                       polynomial_text(golay_generator_bits()),
                       shape().check_bits > golay_checks ? " The last bit makes the count of 1s even." : "");
  }

 private:
  class Coder final : public WordCoder {
   public:
    explicit Coder(const Golay& code) : code_(code), extra_(code.shape().check_bits - golay_checks) {}

    void encode(std::span<const Bit> data, std::span<Bit> word) override {
      const auto shifted = static_cast<std::uint32_t>(to_word(data) << golay_checks);
      write_word(with_parity(shifted | golay_remainder(shifted)), word);
    }

    void decode(std::span<ReceivedWord> words) override {
      for (ReceivedWord& word : words) {
        std::uint32_t received = 0;
        for (const Soft value : word.values) received = received << 1 | to_bit(value);
        const std::uint32_t nearest =
            with_parity(received >> extra_ ^ code_.errors_.at(golay_remainder(received >> extra_)));
        const auto flips = static_cast<unsigned>(std::popcount(nearest ^ received));
        // A shortened word has only zeros in front.
        if (flips > code_.reach() || nearest >> word.values.size() != 0) {
          word.outcome = Mark::failed;
        } else if (flips > 0) {
          word.outcome = Mark::mended;
          word.detail = flips;
        }
        write_word((word.outcome == Mark::failed ? received : nearest) >> code_.shape().check_bits, word.data);
      }
    }

    void show_encoding(std::span<const Bit> data, Working& working) override {
      show_cyclic_checks(data, golay_generator_bits(), working);
    }

    void show_decoding(const ReceivedWord& word, Working& working) override {
      show_cyclic_remainder(word.values.first(word.values.size() - extra_), golay_generator_bits(), working);
    }

   private:
    [[nodiscard]] std::uint32_t with_parity(std::uint32_t word) const {
      return extra_ == 0 ? word : word << 1 | (std::popcount(word) & 1);
    }

    const Golay& code_;
    std::size_t extra_;
  };

  std::array<std::uint32_t, 1U << golay_checks> errors_{};
};

}  // namespace

void add_golay(Registry& registry) {
  registry.add(CorrectorScheme{
      .name = "golay",
      .summary = "Golay's (23,12) code: 11 check bits follow each 12, and three flips are corrected. The last block is "
                 "shortened.",
      .parameters = {flag_parameter("extended", false, "Append overall parity, so that four flips are reported.")},
      .examples = {{"golay", "010101010101", "010101010101 10011110100"},
                   {"golay:extended=true", "000000000001", "000000000001 01011100011 1"}},
      .make = [](const Args& args) { return std::make_unique<Golay>(args.flag("extended")); },
  });
}

}  // namespace linklab
