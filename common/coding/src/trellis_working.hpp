#pragma once

#include "linklab/core/working.hpp"
#include "puncturing.hpp"
#include "trellis.hpp"

namespace linklab {

// The register at each step. Returns the coded bits.
Bits show_convolution(const ConvolutionalCode& code, const Puncturing& puncturing, std::span<const Bit> data,
                      Working& working);

// The survivors at each step. Returns the data.
Bits show_viterbi(const ConvolutionalCode& code, const Puncturing& puncturing, std::span<const Soft> received,
                  bool soft, Working& working);

}  // namespace linklab
