#pragma once

#include "linklab/link/receiver.hpp"
#include "linklab/sweep/point.hpp"

namespace linklab {

// Counts the symbols that a receiver's demodulator decides wrongly. The receiver must not be used after it is gone.
class SymbolCounter {
 public:
  SymbolCounter(const PointSimulation& point, Receiver& receiver);
  SymbolCounter(const SymbolCounter&) = delete;
  SymbolCounter& operator=(const SymbolCounter&) = delete;
  ~SymbolCounter() = default;

  // The chips must last until end_burst(), which adds to `counts`. Symbols that never came are wrong.
  void begin_burst(std::span<const Bit> sent_chips);
  void end_burst(const Tally& burst, Counts& counts) const;

 private:
  void compare(std::span<const Soft> chips);

  std::size_t width_;
  bool symbols_are_raw_bits_;  // the scorer then counts them anyway
  std::span<const Bit> awaited_;
  std::uint64_t symbols_ = 0, wrong_ = 0;
  Bits decided_;
};

}  // namespace linklab
