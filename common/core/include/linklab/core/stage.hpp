#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "linklab/core/bits.hpp"
#include "linklab/core/marks.hpp"

namespace linklab {

// Their headers are not installed.
class BatchDecoder;
struct Working;

// One direction of a corrector, scrambler or line code: Bit to encode, Soft to decode.
// A burst, or an endless recording, goes through in pieces of any size, with the same result.
// A three-level chip is two values, one for each rail. A hard decoder writes -1 and +1.
template <class Value>
class Stage {
 public:
  virtual ~Stage() = default;
  virtual void push(std::span<const Value> in, std::vector<Value>& out, Marks& marks) = 0;  // adds to `out`
  virtual void finish(std::vector<Value>& out, Marks& marks) = 0;  // flushes, and starts afresh
};

using Encoder = Stage<Bit>;
using Decoder = Stage<Soft>;

// A stage that works on blocks of one size. It gathers the pieces and counts positions for its subclass.
template <class Value>
class BlockStage : public Stage<Value> {
 public:
  explicit BlockStage(std::size_t block_size) : block_size_(block_size) {}

  void push(std::span<const Value> in, std::vector<Value>& out, Marks& marks) final {
    for_whole_blocks(in, block_size_, rest_, [&](std::span<const Value> blocks) {
      const std::size_t before = out.size();
      run(blocks, out, marks);
      consumed_ += blocks.size();
      produced_ += out.size() - before;
    });
  }

  void finish(std::vector<Value>& out, Marks& marks) final {
    end(rest_, out, marks);
    rest_.clear();
    consumed_ = produced_ = 0;
  }

 protected:
  virtual void run(std::span<const Value> blocks, std::vector<Value>& out, Marks& marks) = 0;
  // Takes what is left, less than a block and perhaps nothing, and forgets any state.
  virtual void end(std::span<const Value> rest, std::vector<Value>& out, Marks& marks) = 0;

  // Where the current call's input and output begin in the burst.
  [[nodiscard]] std::uint64_t consumed() const { return consumed_; }
  [[nodiscard]] std::uint64_t produced() const { return produced_; }

 private:
  std::size_t block_size_;
  std::vector<Value> rest_;
  std::uint64_t consumed_ = 0, produced_ = 0;
};

// A scheme that is a pair of stages. It is immutable, so threads share it, and each makes its own stages.
// The stages may refer to the code that made them.
class Code {
 public:
  virtual ~Code() = default;
  [[nodiscard]] virtual std::unique_ptr<Encoder> encoder() const = 0;
  [[nodiscard]] virtual std::unique_ptr<Decoder> decoder() const = 0;

  // Whether its decoder writes only -1 and +1, so that a later decoder cannot tell sure bits from doubtful ones.
  [[nodiscard]] virtual bool hardens() const { return false; }

  // These do a stage's work on one whole burst by hand, write it down, and return the result.
  // For a code that returns nothing, the working is a table of what its marks say.
  virtual std::optional<Bits> show_encoding(std::span<const Bit> /*data*/, Working& /*working*/) const {
    return std::nullopt;
  }
  virtual std::optional<Bits> show_decoding(std::span<const Soft> /*received*/, Working& /*working*/) const {
    return std::nullopt;
  }
};

// Keeps every bit in its place.
class Scrambler : public Code {
 public:
  // How many wrong bits leave the descrambler for each that enters.
  [[nodiscard]] virtual unsigned error_multiplication() const { return 1; }
};

class Corrector : public Code {
 public:
  // How long `data_bits` become. It never shrinks as they grow.
  [[nodiscard]] virtual std::uint64_t coded_size(std::uint64_t data_bits) const = 0;

  // A data bit of the codeword that holds this coded bit, in a burst of `coded_bits`.
  [[nodiscard]] virtual std::uint64_t origin(std::uint64_t coded_position, std::uint64_t coded_bits) const = 0;

  // The data is padded with zeros to a multiple of this.
  [[nodiscard]] virtual unsigned word_bits() const { return 1; }

  // Whether its decoder does better with soft values than with their signs alone.
  [[nodiscard]] virtual bool uses_soft_values() const { return false; }

  // Whether it needs them as true log-likelihood ratios. A decoder that only adds and compares them does not.
  [[nodiscard]] virtual bool needs_llrs() const { return false; }

  // For a decoder that is faster with several bursts at a time; null for any other.
  [[nodiscard]] virtual std::shared_ptr<BatchDecoder> batch_decoder() const { return nullptr; }

  // About how many data bits are wrong when it fails.
  [[nodiscard]] virtual unsigned failure_bits() const { return 1; }

  // The sizes of its codewords, if it decides each from hard bits and corrects one error in it.
  struct Codeword {
    unsigned data_bits, coded_bits;
  };
  [[nodiscard]] virtual std::optional<Codeword> single_error_codeword() const { return std::nullopt; }

  // For a code with words of one size, the data bits of a full one; 0 for any other.
  [[nodiscard]] virtual std::size_t block_bits() const { return 0; }

  // By its design, the codes of two bursts of this length differ in at least so many bits.
  [[nodiscard]] virtual std::size_t least_distance(std::uint64_t /*data_bits*/) const { return 1; }

  // For a bounded-distance decoder, the exact chance that a burst holds a codeword with more errors than it corrects,
  // when each bit is flipped with this chance.
  [[nodiscard]] virtual std::optional<double> failure_chance(std::uint64_t /*data_bits*/, double /*flip_rate*/) const {
    return std::nullopt;
  }

  // For a decoder that iterates, what it takes one codeword to be after each iteration. The codeword is the input of a
  // `mended` or `failed` mark.
  [[nodiscard]] virtual std::vector<Bits> iterations(std::span<const Soft> /*codeword*/) const { return {}; }

  // What a `mended`, `failed` or `doubt` mark of the decoder means, in a few words.
  [[nodiscard]] virtual std::string explain(const Mark& mark) const = 0;
};

// An interleaver only moves bits.
inline bool adds_redundancy(const Corrector& corrector) { return corrector.coded_size(8) > 8; }

}  // namespace linklab
