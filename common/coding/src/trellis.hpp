#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "linklab/core/bits.hpp"

namespace linklab {

// A convolutional code of rate 1/2 or 1/3. A state is the latest bits, the newest lowest, and so are the taps.
struct ConvolutionalCode {
  unsigned length;               // the constraint length, K
  std::array<unsigned, 3> taps;  // the last is 0 at rate 1/2
  bool has_tail = true;

  [[nodiscard]] std::size_t outputs() const { return taps[2] == 0 ? 2 : 3; }
  [[nodiscard]] std::size_t tail_bits() const { return has_tail ? length - 1 : 0; }
  [[nodiscard]] unsigned states() const { return 1U << (length - 1); }
};

// The outputs for each bit. The K - 1 bits before `bits` must be readable: they are the encoder's state.
void convolve(const ConvolutionalCode& code, const Bit* bits, std::size_t count, Bit* out);

// The values as whole numbers, at a scale that suits their size, or as -1 and +1 unless `soft`.
void round_for_trellis(std::span<const Soft> values, bool soft, std::vector<std::int16_t>& out);

// The forward half of Viterbi's method, on whole numbers, and the way back through its decisions.
class Trellis {
 public:
  static constexpr int largest_value = 400;  // so that 16 steps cannot overflow a score

  explicit Trellis(const ConvolutionalCode& code);

  void restart();

  // Takes a step for each bit's values. The code of K = 7 and rate 1/2 has a vector kernel, whose result is the plain
  // one's.
  void advance(std::span<const std::int16_t> values);
  void advance_plainly(std::span<const std::int16_t> values);

  [[nodiscard]] std::size_t steps() const { return decisions_.size() / words_per_step_; }
  [[nodiscard]] unsigned best_state() const;
  [[nodiscard]] int score(unsigned state) const { return scores_[state]; }  // the higher, the better its path fits

  // The bit of each held step, on the best path to this state.
  void trace_back(unsigned state, Bits& bits) const;
  void forget_first(std::size_t steps);

 private:
  ConvolutionalCode code_;
  std::size_t words_per_step_;
  std::vector<std::int16_t> scores_, next_;
  std::array<std::vector<std::int16_t>, 3> signs_;  // of each output, for each state and new bit
  // For each new state, whether it came from the upper half of the old ones.
  std::vector<std::uint64_t> decisions_;
};

}  // namespace linklab
