#include "linklab/core/registry.hpp"

namespace linklab {
namespace {

// The order depends on the burst's length, so nothing leaves before its end.
template <class Value>
class Shuffler final : public Stage<Value> {
 public:
  explicit Shuffler(std::size_t depth) : depth_(depth) {}

  void push(std::span<const Value> in, std::vector<Value>& /*out*/, Marks& /*marks*/) override { append(held_, in); }

  void finish(std::vector<Value>& out, Marks& marks) override {
    constexpr bool sending = std::is_same_v<Value, Bit>;
    const auto to = grow(out, held_.size());
    std::size_t sent = 0;
    for (std::size_t column = 0; column < std::min(depth_, held_.size()); ++column) {
      for (std::size_t data = column; data < held_.size(); data += depth_, ++sent) {
        const std::size_t from = sending ? data : sent, into = sending ? sent : data;
        to[into] = held_[from];
        marks.note({Mark::copy, range_at(from, 1), range_at(into, 1)});
      }
    }
    held_.clear();
  }

 private:
  std::size_t depth_;
  std::vector<Value> held_;
};

class Interleaver final : public Corrector {
 public:
  explicit Interleaver(std::size_t depth) : depth_(depth) {}

  [[nodiscard]] std::unique_ptr<Encoder> encoder() const override { return std::make_unique<Shuffler<Bit>>(depth_); }
  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override { return std::make_unique<Shuffler<Soft>>(depth_); }
  [[nodiscard]] std::uint64_t coded_size(std::uint64_t data_bits) const override { return data_bits; }
  [[nodiscard]] std::string explain(const Mark& /*mark*/) const override { return ""; }

  // The first few columns have one more row than the rest.
  [[nodiscard]] std::uint64_t origin(std::uint64_t position, std::uint64_t coded_bits) const override {
    const std::uint64_t rows = coded_bits / depth_, long_columns = coded_bits % depth_,
                        in_long = long_columns * (rows + 1);
    if (position < in_long || rows == 0) return position % (rows + 1) * depth_ + position / (rows + 1);
    return (position - in_long) % rows * depth_ + long_columns + (position - in_long) / rows;
  }

 private:
  std::size_t depth_;
};

}  // namespace

void add_interleave(Registry& registry) {
  registry.add(CorrectorScheme{
      .name = "interleave",
      .aliases = {"interleaver"},
      .summary = "Sends bits 0, depth, 2 depth..., then 1, depth + 1..., so that an error burst falls on many "
                 "codewords. Put it last.",
      .parameters = {whole_parameter("depth", "8", 1, 1 << 24, "Best a multiple of the codeword's length.")},
      .examples = {{"interleave:depth=3", "100 110 10", "111 010 00"}},
      .make = [](const Args& args) { return std::make_unique<Interleaver>(args.whole("depth")); },
  });
}

}  // namespace linklab
