#pragma once

#include "linklab/core/stage.hpp"

namespace linklab {

// One received codeword, and what a decoder makes of it.
struct ReceivedWord {
  std::span<const Soft> values;
  std::span<Bit> data;
  Mark::Kind outcome = Mark::unit;  // as it came, `mended` or `failed`
  unsigned detail = 0;
};

// Encodes and decodes the words of one code, for one thread. A word with less data than a full one is shortened.
class WordCoder {
 public:
  virtual ~WordCoder() = default;
  virtual void encode(std::span<const Bit> data, std::span<Bit> word) = 0;
  virtual void decode(std::span<ReceivedWord> words) = 0;  // each word's result depends on that word alone

  // How it came to the result of its latest call, which had this one word.
  virtual void show_encoding(std::span<const Bit> /*data*/, Working& /*working*/) {}
  virtual void show_decoding(const ReceivedWord& /*word*/, Working& /*working*/) {}
};

// A code that cuts a burst into blocks, and adds the same number of checks to each. The last block may be short.
// The bits that it lacks count as zeros, and are not sent.
class BlockCode : public Corrector {
 public:
  struct Shape {
    std::size_t data_bits, check_bits;
    unsigned padded_to = 1;         // the data is filled with zeros to a multiple of this, and they are sent
    bool data_comes_first = true;   // as it is, before the checks
    std::size_t words_at_once = 1;  // with which its decoder is fastest

    [[nodiscard]] std::size_t coded_bits() const { return data_bits + check_bits; }

    // The data in so many coded bits. A last piece with none beside its checks is dropped.
    [[nodiscard]] std::size_t data_within(std::size_t bits) const {
      const std::size_t rest = bits % coded_bits(), last = rest - std::min(rest, check_bits);
      return bits / coded_bits() * data_bits + last - last % padded_to;
    }
  };

  explicit BlockCode(const Shape& shape) : shape_(shape) {}

  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] virtual std::unique_ptr<WordCoder> coder() const = 0;
  [[nodiscard]] virtual std::string design() const = 0;                        // what defines it, for the working
  [[nodiscard]] virtual std::string explain_word(const Mark& mark) const = 0;  // a `mended` or `failed` one

  [[nodiscard]] std::unique_ptr<Encoder> encoder() const final;
  [[nodiscard]] std::unique_ptr<Decoder> decoder() const final;
  [[nodiscard]] std::shared_ptr<BatchDecoder> batch_decoder() const final;
  [[nodiscard]] std::uint64_t coded_size(std::uint64_t data_bits) const final;
  [[nodiscard]] std::uint64_t origin(std::uint64_t position, std::uint64_t coded_bits) const final;
  [[nodiscard]] bool hardens() const final { return true; }
  [[nodiscard]] unsigned word_bits() const final { return shape_.padded_to; }
  [[nodiscard]] std::size_t block_bits() const final { return shape_.data_bits; }
  [[nodiscard]] std::string explain(const Mark& mark) const final;
  std::optional<Bits> show_encoding(std::span<const Bit> data, Working& working) const final;
  std::optional<Bits> show_decoding(std::span<const Soft> received, Working& working) const final;

 private:
  Shape shape_;
};

// Its decoder takes hard bits, and corrects a word exactly when no more than `reach` of its symbols are wrong.
class BoundedDistanceCode : public BlockCode {
 public:
  BoundedDistanceCode(const Shape& shape, unsigned distance, unsigned symbol_bits = 1)
      : BlockCode(shape), distance_(distance), symbol_bits_(symbol_bits) {}

  [[nodiscard]] unsigned reach() const { return (distance_ - 1) / 2; }

  [[nodiscard]] std::size_t least_distance(std::uint64_t /*data_bits*/) const final { return distance_; }
  [[nodiscard]] std::optional<double> failure_chance(std::uint64_t data_bits, double flip_rate) const final;
  [[nodiscard]] unsigned failure_bits() const override { return distance_; }
  [[nodiscard]] std::string explain_word(const Mark& mark) const final;

 private:
  unsigned distance_, symbol_bits_;
};

}  // namespace linklab
