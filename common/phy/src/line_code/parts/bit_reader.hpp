#pragma once

#include <cmath>
#include <optional>

#include "linklab/core/line_code.hpp"

// Most line codes spend a fixed number of chips on each bit. Such a code is its rule and a reader of one bit's chips.
namespace linklab {

struct Reading {
  Soft bit;
  unsigned broken_rule = 0;  // 0, or which of the code's rules, from 1
};

// `rule` if it is broken. Readers avoid branches, which random data would make costly.
constexpr unsigned broken_if(bool broken, unsigned rule = 1) { return static_cast<unsigned>(broken) * rule; }

// The soft value of "these two are on opposite sides of 0": only as sure as the weaker one.
inline Soft differ(Soft a, Soft b) {
  return std::min(std::abs(a), std::abs(b)) * static_cast<Soft>(2 * (to_bit(a) ^ to_bit(b)) - 1);
}

// The error rates of a code that sends each bit as one high and one low value, and reads their difference.
inline std::optional<ErrorRates> errors_of_pair(const ChipErrors& errors) {
  return errors.of_pair ? std::optional(ErrorRates{*errors.of_pair, *errors.of_pair, true}) : std::nullopt;
}

// `Reader` is called with the values of some bits, the bits to fill, and a function to report(bit, broken_rule).
// It may keep state: a fresh copy of it begins each burst.
template <class Reader>
class ReaderDecoder final : public BlockStage<Soft> {
 public:
  ReaderDecoder(std::size_t size, Reader reader) : BlockStage(size), size_(size), fresh_(reader), reader_(reader) {}

 private:
  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    const auto bits = grow(out, values.size() / size_);
    marks.note_units({Mark::unit, range_at(consumed(), size_), range_at(produced(), 1)}, bits.size());
    Reader reader = std::move(reader_.value());  // as a local, its state can stay in registers
    reader(values, bits, [&](std::size_t bit, unsigned rule) {
      marks.add({Mark::violation, range_at(consumed() + bit * size_, size_), range_at(produced() + bit, 1), rule});
    });
    reader_.emplace(std::move(reader));
  }

  void end(std::span<const Soft> rest, std::vector<Soft>& /*out*/, Marks& marks) override {
    if (!rest.empty()) marks.add({Mark::violation, range_at(consumed(), rest.size()), range_at(produced(), 0)});
    reader_.emplace(fresh_);
  }

  std::size_t size_;
  Reader fresh_;
  std::optional<Reader> reader_;  // never empty; a lambda can be made anew, but not assigned
};

template <class Reader>
class ReaderCode final : public LineCode {
 public:
  ReaderCode(const CodeRule& rule, std::size_t size, Reader reader, bool hardens = false)
      : LineCode(rule), size_(size), reader_(reader), hardens_(hardens) {}

  [[nodiscard]] bool hardens() const override { return hardens_; }

  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override {
    return std::make_unique<ReaderDecoder<Reader>>(size_, reader_);
  }

 private:
  std::size_t size_;
  Reader reader_;
  bool hardens_;
};

// `Reader` is called with each bit's `size` values, and returns a Reading.
template <std::size_t size, class Reader>
std::unique_ptr<LineCode> line_code(const CodeRule& rule, Reader reader) {
  auto read_all = [reader](std::span<const Soft> values, std::span<Soft> bits, auto report) mutable {
    for (std::size_t i = 0; i < bits.size(); ++i) {
      const auto [bit, broken_rule] = reader(std::span<const Soft, size>(&values[i * size], size));
      bits[i] = bit;
      if (broken_rule != 0) [[unlikely]]
        report(i, broken_rule);
    }
  };
  return std::make_unique<ReaderCode<decltype(read_all)>>(rule, size, read_all);
}

}  // namespace linklab
