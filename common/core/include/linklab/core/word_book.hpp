#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace linklab {

// A block code's table, in both directions. Bits and words are numbers whose highest bit is sent first.
//
// The running disparity starts negative. A word with more 1s than 0s leaves it positive, one with fewer leaves it
// negative, and a balanced one leaves it as it was.
class WordBook {
 public:
  static constexpr unsigned max_bits = 12, max_chips = 16;

  struct Row {
    unsigned bits;
    unsigned word, word_plus;  // sent while the disparity is negative, and positive
    std::string name = {};     // such as "K28.5"
    bool control = false;
  };

  // What a received word stands for. Arrays are indexed by whether the disparity was positive.
  struct Meaning {
    std::uint16_t bits = 0;  // for a forbidden word, those of the nearest data word; later chips give way first
    std::uint16_t row = 0;
    std::array<bool, 2> sent_while{}, plus_after{};
    bool control = false;

    [[nodiscard]] bool forbidden() const { return !sent_while[0] && !sent_while[1]; }
  };

  // The data rows come first, one for each value of the bits, in order. No word may stand in two rows.
  WordBook(unsigned word_bits, unsigned word_chips, std::vector<Row> rows);

  [[nodiscard]] unsigned word_bits() const { return word_bits_; }
  [[nodiscard]] unsigned word_chips() const { return word_chips_; }
  [[nodiscard]] bool has_disparity() const { return has_disparity_; }
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] unsigned word_for(unsigned bits, bool plus) const {
    return plus ? rows_[bits].word_plus : rows_[bits].word;
  }
  [[nodiscard]] const Meaning& meaning_of(unsigned word) const { return meanings_[word]; }

 private:
  void guess_forbidden_words();

  unsigned word_bits_, word_chips_;
  std::vector<Row> rows_;
  bool has_disparity_;
  std::vector<Meaning> meanings_;
};

}  // namespace linklab
