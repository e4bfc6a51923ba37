#pragma once

#include <array>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "linklab/core/bits.hpp"
#include "linklab/core/error_rates.hpp"

namespace linklab {

// Where each symbol lies: one coordinate for each dimension, such as I and Q.
struct Constellation {
  unsigned bits_per_symbol = 1;
  unsigned dimensions = 1;
  std::vector<float> coordinates;  // point by point, in the order of their labels

  [[nodiscard]] std::size_t size() const { return std::size_t{1} << bits_per_symbol; }
  [[nodiscard]] std::span<const float> point(std::size_t label) const {
    return std::span(coordinates).subspan(label * dimensions, dimensions);
  }
};

// How points become samples and come back. Both tables have a row of one symbol's length for each dimension.
struct Carriers {
  std::size_t samples_per_symbol = 1;
  std::vector<float> shapes;      // a symbol is the sum of the rows, each times its coordinate
  std::vector<float> references;  // a received coordinate is the dot product of the symbol and a row
  double unit_energy = 1;         // the sum of squared samples of a point at distance 1 from the origin
  bool baseband = false;          // there is no carrier: a symbol is one level
  std::size_t tail_symbols = 0;   // how long a pulse outlasts its symbol; so many silent points end each burst

  // Whether each reference sees its own shape alone. Noise on the samples is then independent noise on the coordinates.
  [[nodiscard]] bool orthogonal() const;
};

// Maps bits to points, and received points back to soft values. It takes whole symbols, and adds to its output.
class Mapper {
 public:
  virtual ~Mapper() = default;
  virtual void map(std::span<const Bit> bits, std::vector<float>& points) = 0;

  // Log-likelihood ratios, log P(1)/P(0), for Gaussian noise of this variance on each coordinate.
  // For BPSK at +-1, the point y gives 2y / variance.
  void demap(std::span<const float> points, double variance, std::vector<Soft>& out);

  // The same ratios times metric_scale() times the variance, which therefore need not be known.
  virtual void metrics(std::span<const float> points, std::vector<Soft>& out) = 0;
  [[nodiscard]] virtual double metric_scale() const { return 2; }  // as for a difference of squared distances

  virtual void restart() {}  // a new burst begins
};

// Turns points into samples. It may keep state, so a pulse may span many symbols. Only its synchroniser gives the
// samples a meaning, so a complex one can write I and Q in turn.
class Waveform {
 public:
  virtual ~Waveform() = default;
  virtual void shape(std::span<const float> points, std::span<float> samples) = 0;  // samples_per_symbol for each
  virtual void restart() {}
};

struct Symbols {
  std::vector<float> points;
  std::vector<double> instants;    // the middle of each symbol, in samples; empty with ideal timing
  std::uint64_t first_sample = 0;  // those before it were not the burst's own
};

// Turns samples back into points. It takes pieces of any size, and may answer late.
class Synchroniser {
 public:
  virtual ~Synchroniser() = default;
  virtual void push(std::span<const float> samples, bool last, Symbols& out) = 0;  // adds to `out`
  virtual void restart() = 0;
};

// It is immutable. Each thread makes its own mapper, waveform and synchroniser, which may refer to it.
class Modulation {
 public:
  Modulation(Constellation constellation, Carriers carriers)
      : constellation_(std::move(constellation)), carriers_(std::move(carriers)) {}
  virtual ~Modulation() = default;

  [[nodiscard]] const Constellation& constellation() const { return constellation_; }
  [[nodiscard]] const Carriers& carriers() const { return carriers_; }
  [[nodiscard]] virtual std::unique_ptr<Mapper> mapper() const = 0;
  [[nodiscard]] virtual std::unique_ptr<Waveform> waveform() const = 0;
  [[nodiscard]] virtual std::unique_ptr<Synchroniser> synchroniser() const = 0;  // for ideal timing

  // For FSK, the cycles in the symbol of a 0 and of a 1, by which a receiver can find the clock.
  [[nodiscard]] virtual std::optional<std::array<double, 2>> tones() const { return std::nullopt; }

  // Whether a decision also reads the symbol before.
  [[nodiscard]] virtual bool looks_back() const { return false; }

  // Exact, for noise of this sigma on each coordinate; nothing where no formula is known.
  [[nodiscard]] virtual std::optional<ChipErrors> chip_errors(double /*sigma*/) const { return std::nullopt; }

 private:
  Constellation constellation_;
  Carriers carriers_;
};

}  // namespace linklab
