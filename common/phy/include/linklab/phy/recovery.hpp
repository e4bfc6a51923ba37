#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace linklab {

struct RecoverySettings {
  double samples_per_symbol = 1;  // nominal; the real clock may be several percent off
  bool three_levels = false;
  std::optional<std::array<double, 2>> tones = {};  // for FSK: the cycles in the symbol of a 0, and of a 1
  bool finds_silence = false;                       // two or more symbols at the middle level become exactly 0
};

struct RecoveredSymbols {
  std::vector<float> levels;     // about -1 and +1, and 0 for a three-level signal's rest
  std::vector<double> instants;  // the middle of each, in samples from the start

  void clear() {
    levels.clear();
    instants.clear();
  }
};

// Finds the clock and the levels of a signal from the signal itself. It takes pieces of any size with the same result,
// in constant memory, and answers a few hundred symbols late.
class ClockRecovery {
 public:
  explicit ClockRecovery(const RecoverySettings& settings);
  ~ClockRecovery();

  // Both add to `out`. After finish(), a new signal may begin.
  void push(std::span<const float> samples, RecoveredSymbols& out);
  void finish(RecoveredSymbols& out);

 private:
  struct State;
  RecoverySettings settings_;
  std::unique_ptr<State> state_;
};

}  // namespace linklab
