#pragma once

#include "linklab/link/receiver.hpp"
#include "linklab/sweep/point.hpp"

namespace linklab {

// If so, the scorer counts the symbol errors anyway, even at a remote receiver.
bool symbols_are_raw_bits(const PointSimulation& point);

// Counts the symbols that a receiver's demodulator decides wrongly, unless they are raw bits.
// The receiver must not be used after it is gone.
class SymbolCounter {
 public:
  SymbolCounter(const PointSimulation& point, Receiver& receiver);
  SymbolCounter(const SymbolCounter&) = delete;
  SymbolCounter& operator=(const SymbolCounter&) = delete;
  ~SymbolCounter() = default;

  // The next burst's chips, which must last until its signal has ended. Symbols that never come are wrong.
  void expect(std::span<const Bit> sent_chips);

  // Those since the last call, beside the tally of the same bursts.
  Counts take_counts(const Tally& tally);

 private:
  void compare(std::span<const Soft> chips);

  std::size_t width_;
  std::span<const Bit> awaited_;
  std::uint64_t symbols_ = 0, wrong_ = 0;
  Bits decided_;
};

}  // namespace linklab
