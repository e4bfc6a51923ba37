#pragma once

#include "linklab/core/stage.hpp"

namespace linklab {

// What a line code reads in the chips of one bit.
struct Reading {
  Soft bit;
  bool violation = false;
};

// Decodes a code that spends `size` values on each bit. `Reader` is called with each bit's values, and may keep state
// between calls: a fresh copy of it begins each burst.
template <std::size_t size, class Reader>
class WordDecoder final : public BlockStage<Soft> {
 public:
  explicit WordDecoder(Reader reader) : BlockStage(size), fresh_(reader), reader_(reader) {}

 private:
  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    const auto bits = grow(out, values.size() / size);
    marks.note_units({Mark::unit, range_at(consumed(), size), range_at(produced(), 1)}, bits.size());
    Reader reader = reader_;
    for (std::size_t i = 0; i < bits.size(); ++i) {
      const Reading reading = reader(std::span<const Soft, size>(&values[i * size], size));
      bits[i] = reading.bit;
      if (reading.violation) [[unlikely]] {
        marks.add({Mark::violation, range_at(consumed() + i * size, size), range_at(produced() + i, 1)});
      }
    }
    reader_ = reader;
  }

  void end(std::span<const Soft> rest, std::vector<Soft>& /*out*/, Marks& marks) override {
    if (!rest.empty()) marks.add({Mark::violation, range_at(consumed(), rest.size()), range_at(produced(), 0)});
    reader_ = fresh_;
  }

  Reader fresh_, reader_;
};

template <std::size_t size, class Reader>
std::unique_ptr<Decoder> word_decoder(Reader reader) {
  return std::make_unique<WordDecoder<size, Reader>>(reader);
}

}  // namespace linklab
