#pragma once

#include "chip_decoder.hpp"

namespace linklab {

// Three stages pad with zeros: the modulator, a block line code and a block corrector. Where one of them is present,
// the signal is held, and decoded with each ending that could be padding taken off. The least damaged reading wins.
class PaddingSearch {
 public:
  // `symbol_word` is the number of values that the modulator pads to.
  PaddingSearch(const Link& link, ChipDecoder& decoder, unsigned symbol_word);

  [[nodiscard]] bool is_needed() const {
    return symbol_word_ > 1 || line_word_ > 1 || data_word_ > 1 || pads_between_correctors_;
  }
  void hold(std::span<const Soft> values) { append(held_, values); }

  // Leaves the best reading in the decoder. Only that one is shown to the monitor.
  void decode(const Monitor& monitor) { decode_held(likeliest_ends(), monitor); }

 private:
  const Decoded& decode_held(const Ends& ends, const Monitor& monitor);
  template <class Field>
  std::vector<Ends> with_trimmed(const std::vector<Ends>& known, Layer::Kind layer, unsigned word, Field Ends::*field);
  std::vector<Ends> with_data_lengths(const std::vector<Ends>& known);
  Ends likeliest_ends();

  const Link& link_;
  ChipDecoder& decoder_;
  unsigned symbol_word_, line_word_, data_word_ = 1;
  bool pads_between_correctors_ = false;  // a later corrector's padding reaches an earlier one within its codewords
  std::vector<Soft> held_;
};

// A shortened codeword is read by its length, which the filler of a last symbol would change.
bool needs_exact_end(const Link& link);

}  // namespace linklab
