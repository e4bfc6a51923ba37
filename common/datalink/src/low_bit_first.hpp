#pragma once

#include "linklab/core/framing.hpp"

namespace linklab {

// Writes bytes lowest bit first, as real serial links do, with a 0 after each run of so many 1s (0 for never).
class LowBitFirst {
 public:
  LowBitFirst(BitEditor& editor, unsigned longest_ones, unsigned ones_before = 0)
      : editor_(editor), longest_ones_(longest_ones), ones_(ones_before) {}

  // The lowest `count` bits of the editor's next byte.
  void copy_byte(unsigned count = 8) {
    for (unsigned i = 0; i < count; ++i) stuff_after(editor_.copy_bit_at(7 - i));
    editor_.pass(8);
  }

  void insert(Mark::Kind kind, std::uint64_t word, unsigned width) {
    for (unsigned i = 0; i < width; ++i) {
      editor_.insert(kind, word >> i & 1, 1);
      stuff_after(word >> i & 1);
    }
  }

 private:
  void stuff_after(Bit bit) {
    ones_ = (ones_ + 1) * bit;
    if (ones_ != longest_ones_ || longest_ones_ == 0) return;
    editor_.insert(Mark::stuffing, 0, 1);
    ones_ = 0;
  }

  BitEditor& editor_;
  unsigned longest_ones_, ones_;
};

}  // namespace linklab
