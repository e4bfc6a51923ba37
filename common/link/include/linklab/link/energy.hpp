#pragma once

#include "linklab/link/link.hpp"

namespace linklab {

// What a link spends when uniform bits enter its correctors in full bursts. It never depends on a message.
struct Energy {
  double per_bit = 0;                  // Eb: the sum of squared samples for each information bit
  double per_sample = 0;               // the mean signal power
  std::size_t samples_per_symbol = 1;  // here and above, a complex sample counts as two

  [[nodiscard]] double sigma(NoiseLevel level) const;

  // Both are infinite for a sigma of 0.
  [[nodiscard]] double ebn0_db(double sigma) const;
  [[nodiscard]] double snr_db(double sigma) const;

  [[nodiscard]] double per_symbol() const { return per_sample * static_cast<double>(samples_per_symbol); }  // Es

  // The same for a level in any unit. In its own unit, it comes back exactly.
  [[nodiscard]] double ebn0_db(NoiseLevel level) const {
    return level.unit == NoiseLevel::ebn0_db ? level.value : ebn0_db(sigma(level));
  }
  [[nodiscard]] double snr_db(NoiseLevel level) const {
    return level.unit == NoiseLevel::snr_db ? level.value : snr_db(sigma(level));
  }
  [[nodiscard]] double esn0_db(NoiseLevel level) const;
};

// Takes a few milliseconds where it has to run the link's encoders, unless this thread has lately done so.
Energy link_energy(const Link& link);

}  // namespace linklab
