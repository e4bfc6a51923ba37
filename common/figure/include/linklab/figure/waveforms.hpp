#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "linklab/core/line_code.hpp"
#include "linklab/figure/figure.hpp"

namespace linklab::figure {

enum class WaveStyle : std::uint8_t { step, stem };

// One line code's chips. Long ones need only hold their start.
struct Waveform {
  struct Label {
    std::uint64_t chip = 0;
    char letter = ' ';
  };

  std::string name;
  Alphabet alphabet = Alphabet::polar;
  std::vector<int> levels;
  double chips_per_bit = 1;
  std::vector<Label> labels = {};              // B and V pulses, and S for a stuffed chip
  std::vector<std::uint64_t> violations = {};  // chips
};

// From a code's chip values and its marks. A null code is polar NRZ. `side` is the range of a mark that lies in the
// chips: `out` for an encoder's marks, and `in` for a decoder's.
Waveform marked_waveform(std::string name, const LineCode* code, std::span<const Bit> chips,
                         std::span<const Mark> marks, Range Mark::*side = &Mark::out);

// Waveforms under their data bits and the bit clock, with the bit cells marked.
struct WaveformStack {
  static constexpr std::size_t max_bits = 64;  // a longer stack shows its start, and says so
  static constexpr double left_margin = 96;    // for the names

  std::string title = {};
  std::string bits_name = "Data";
  Bits bits;
  std::uint64_t total_bits = 0;  // if `bits` holds only the start
  std::vector<Waveform> waveforms;
  double bit_seconds = 0;  // with 0, time is in bit periods, as suits codes of different rates
  WaveStyle style = WaveStyle::step;
  double bit_limit = max_bits;
};

Panel waveform_panel(WaveformStack stack);

// How many bit periods the panel shows. It is fewer than bit_limit where a bit has many chips.
double shown_bits(const WaveformStack& stack);

}  // namespace linklab::figure
