#include "block_code.hpp"

#include <fmt/format.h>

#include "failure_chance.hpp"
#include "linklab/core/batch_decoder.hpp"

namespace linklab {
namespace {

class BlockEncoder final : public BlockStage<Bit> {
 public:
  explicit BlockEncoder(const BlockCode& code)
      : BlockStage(code.shape().data_bits), code_(code), shape_(code.shape()), coder_(code.coder()) {}

 private:
  void run(std::span<const Bit> bits, Bits& out, Marks& marks) override {
    const auto words = grow(out, code_.coded_size(bits.size()));
    for (std::size_t at = 0, written = 0; at < bits.size(); at += shape_.data_bits, written += shape_.coded_bits()) {
      const auto data = at_most(bits.subspan(at), shape_.data_bits);
      const auto word = at_most(words.subspan(written), shape_.coded_bits());
      coder_->encode(data, word);
      if (marks.wants_notes())
        note(range_at(consumed() + at, data.size()), range_at(produced() + written, word.size()), marks);
    }
  }
  void end(std::span<const Bit> rest, Bits& out, Marks& marks) override { run(rest, out, marks); }

  void note(Range data, Range word, Marks& marks) const {
    if (!shape_.data_comes_first) return marks.note({Mark::unit, data, word});
    marks.note({Mark::copy, data, range_at(word.begin, data.size())});
    marks.note({Mark::check, data, {word.end - shape_.check_bits, word.end}});
  }

  const BlockCode& code_;
  BlockCode::Shape shape_;
  std::unique_ptr<WordCoder> coder_;
};

// Decodes the words of several runs of values together, and hands each run its data and its marks.
class WordBatch {
 public:
  struct Run {
    std::span<const Soft> values;
    std::uint64_t consumed, produced;  // where it and its data begin in their burst
    std::vector<Soft>* out;
    Marks* marks;
  };

  explicit WordBatch(const BlockCode& code) : shape_(code.shape()), coder_(code.coder()) {}

  void decode(std::span<const Run> runs) {
    words_.clear();
    std::size_t total = 0;
    for (const Run& run : runs) total += data_size(run);
    if (data_.size() < total) data_.resize(total);
    std::span<Bit> free = data_;
    for (const Run& run : runs) {
      const std::size_t size = data_size(run);
      for (std::size_t at = 0, read = 0; at < size; at += shape_.data_bits, read += shape_.coded_bits()) {
        const std::size_t data_bits = std::min(size - at, shape_.data_bits);
        ReceivedWord& word = words_.emplace_back();
        word.values = run.values.subspan(read, data_bits + shape_.check_bits);
        word.data = free.subspan(at, data_bits);
      }
      free = free.subspan(size);
    }
    if (words_.empty()) return;
    coder_->decode(words_);
    std::span<const ReceivedWord> left = words_;
    for (const Run& run : runs) {
      const auto own = left.first(divide_up(data_size(run), shape_.data_bits));
      if (!own.empty()) deliver(own, run);
      left = left.subspan(own.size());
    }
  }

 private:
  [[nodiscard]] std::size_t data_size(const Run& run) const { return shape_.data_within(run.values.size()); }

  void deliver(std::span<const ReceivedWord> words, const Run& run) const {
    append_soft(*run.out, {words.front().data.data(), words.back().data.data() + words.back().data.size()});
    Range in = range_at(run.consumed, 0), out = range_at(run.produced, 0);
    for (const ReceivedWord& word : words) {
      in = range_at(in.end, word.values.size());
      out = range_at(out.end, word.data.size());
      if (run.marks->wants_notes()) {
        run.marks->note(shape_.data_comes_first ? Mark{Mark::copy, range_at(in.begin, out.size()), out}
                                                : Mark{Mark::unit, in, out});
      }
      if (word.outcome != Mark::unit) run.marks->add({word.outcome, in, out, word.detail});
    }
  }

  BlockCode::Shape shape_;
  std::unique_ptr<WordCoder> coder_;
  std::vector<ReceivedWord> words_;
  Bits data_;
};

class BlockDecoder final : public BlockStage<Soft> {
 public:
  explicit BlockDecoder(const BlockCode& code) : BlockStage(code.shape().coded_bits()), batch_(code) {}

 private:
  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    const WordBatch::Run only{values, consumed(), produced(), &out, &marks};
    if (!values.empty()) batch_.decode({&only, 1});
  }
  void end(std::span<const Soft> rest, std::vector<Soft>& out, Marks& marks) override {
    const std::size_t before = out.size();
    run(rest, out, marks);
    if (consumed() == 0 && !rest.empty() && out.size() == before) marks.add({Mark::doubt, {0, rest.size()}, {}});
  }

  WordBatch batch_;
};

class BurstsDecoder final : public BatchDecoder {
 public:
  explicit BurstsDecoder(const BlockCode& code)
      : width_(code.shape().words_at_once * code.shape().coded_bits()), batch_(code) {}

  [[nodiscard]] std::size_t width() const override { return width_; }

  void decode(std::span<Burst> bursts) override {
    runs_.clear();
    for (Burst& burst : bursts) runs_.push_back({burst.in, 0, 0, &burst.out, &burst.marks});
    batch_.decode(runs_);
  }

 private:
  std::size_t width_;
  WordBatch batch_;
  std::vector<WordBatch::Run> runs_;
};

}  // namespace

std::unique_ptr<Encoder> BlockCode::encoder() const { return std::make_unique<BlockEncoder>(*this); }

std::unique_ptr<Decoder> BlockCode::decoder() const { return std::make_unique<BlockDecoder>(*this); }

std::shared_ptr<BatchDecoder> BlockCode::batch_decoder() const {
  return shape_.words_at_once > 1 ? std::make_shared<BurstsDecoder>(*this) : nullptr;
}

std::uint64_t BlockCode::coded_size(std::uint64_t data_bits) const {
  return round_up(data_bits, shape_.padded_to) + shape_.check_bits * divide_up(data_bits, shape_.data_bits);
}

std::uint64_t BlockCode::origin(std::uint64_t position, std::uint64_t coded_bits) const {
  const std::uint64_t full = shape_.coded_bits(), word = position / full,
                      size = std::min(coded_bits - word * full, full);
  return word * shape_.data_bits +
         std::min(position % full, size - std::min<std::uint64_t>(size, shape_.check_bits + 1));
}

std::string BlockCode::explain(const Mark& mark) const {
  if (mark.kind != Mark::doubt) return explain_word(mark);
  return fmt::format("these {} bits hold no data, since even the shortest codeword has {}", mark.in.size(),
                     coded_size(1));
}

std::optional<double> BoundedDistanceCode::failure_chance(std::uint64_t data_bits, double flip_rate) const {
  // A word could be miscorrected in its padding alone, and still give the right data.
  if (data_bits % shape().padded_to != 0) return std::nullopt;
  return chance_beyond_reach({.full_words = data_bits / shape().data_bits,
                              .word_bits = shape().coded_bits(),
                              .last_bits = coded_size(data_bits % shape().data_bits),
                              .symbol_bits = symbol_bits_,
                              .reach = reach()},
                             flip_rate);
}

std::string BoundedDistanceCode::explain_word(const Mark& mark) const {
  const std::string_view symbol = symbol_bits_ == 1 ? "bit" : symbol_bits_ == 8 ? "byte" : "symbol";
  if (mark.kind != Mark::failed)
    return fmt::format("{} wrong {}{} found and corrected", mark.detail, symbol, mark.detail == 1 ? "" : "s");
  if (reach() == 0) return fmt::format("a {} is wrong, and this code corrects none", symbol);
  return fmt::format("more than {} {}{} wrong", reach(), symbol, reach() == 1 ? " is" : "s are");
}

}  // namespace linklab
