#pragma once

#include <array>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "linklab/core/bits.hpp"
#include "linklab/core/equaliser.hpp"
#include "linklab/core/error_rates.hpp"
#include "linklab/core/pulse.hpp"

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

// How points become samples and come back. Both tables have a row for each dimension, as long as a pulse. Complex
// samples are I and Q in turn.
struct Carriers {
  enum Stagger : std::uint8_t {
    in_step,
    offset,         // Q comes half a symbol after I
    minimum_shift,  // each symbol lies a quarter turn further round than the one before
  };

  std::size_t samples_per_symbol = 1;
  std::vector<float> shapes;      // a symbol is the sum of the rows, each times its coordinate
  std::vector<float> references;  // a received coordinate is the dot product of the symbol and a row
  double unit_energy = 1;         // the sum of squared samples of a point at distance 1 from the origin
  bool baseband = false;          // there is no modulation: a symbol is one chip's level
  std::size_t tail_symbols = 0;   // how long a pulse outlasts its symbol; so many silent points end each burst

  // What the rows are made of.
  std::vector<double> tones = {0};  // each one's cycles in a symbol of real samples; 0 for no carrier
  bool in_plane = false;            // each tone has two coordinates, for its cosine and its sine
  bool on_sine = false;             // a tone's only coordinate is for its sine
  Stagger stagger = in_step;
  std::shared_ptr<const PulseShape> pulse = nullptr;  // null for the rectangle
  bool iq = false;
  double leakage = 0;  // unless is_plain(): the share of a point's energy that reaches other coordinates and symbols

  // Whether the samples are real, and each symbol keeps to its own.
  [[nodiscard]] bool is_plain() const { return !iq && !pulse && stagger == in_step; }

  // Whether each reference sees its own shape alone. Noise on the samples is then independent noise on the coordinates.
  [[nodiscard]] bool orthogonal() const;

  [[nodiscard]] std::size_t values_per_sample() const { return iq ? 2 : 1; }
  [[nodiscard]] std::size_t values_per_symbol() const { return values_per_sample() * samples_per_symbol; }
  [[nodiscard]] bool has_several_tones() const { return tones.size() > 1; }
  [[nodiscard]] bool has_simple_eye() const { return is_plain() && tones.size() <= 2; }  // its own correlators draw it
  [[nodiscard]] double centre() const;                                                   // the mean of the tones
  [[nodiscard]] bool has_phase() const { return iq || centre() > 0; }
  [[nodiscard]] bool is_staircase() const { return !pulse && !has_several_tones() && (iq || !has_phase()); }

  // How fast a tone turns I + jQ, in turns a symbol. I cos(t) + Q sin(t) is the real part of (I + jQ) exp(-jt), so that
  // of a real carrier is negative.
  [[nodiscard]] double frequency(double tone) const { return iq ? tone - centre() : -tone; }

  // The middle of the first symbol's pulse, in symbols from the first sample, when a symbol has so many samples.
  [[nodiscard]] double middle(double samples) const;

  // How many samples lie before the symbol's length around that middle.
  [[nodiscard]] std::size_t lead() const;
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

// Turns points into samples. It may keep state, so a pulse may span many symbols.
class Waveform {
 public:
  virtual ~Waveform() = default;
  virtual void shape(std::span<const float> points, std::span<float> samples) = 0;  // values_per_symbol() for each
  virtual void restart() {}
};

// Where and how a receiver read its matched filter, for one decision.
struct FilterReading {
  double time = 0;       // in samples
  double phase = 0;      // the carrier's at that time, in turns
  double frequency = 0;  // in turns a sample
  float gain = 1;        // by which the output was multiplied
};

// What a receiver did at the start of a burst, for the views.
struct ReceiverLog {
  static constexpr std::size_t most_readings = 4096;

  std::vector<FilterReading> readings;  // with an offset, two for each symbol
  std::size_t preamble = 0;             // so many of them come before the burst's own
  Training training;
  EqualiserTaps taps;
};

struct Symbols {
  std::vector<float> points;
  std::vector<double> instants;    // the middle of each symbol, in samples; empty with ideal timing
  std::vector<float> weights;      // the power at which each arrived, where it fades and the receiver knows
  std::vector<std::size_t> ends;   // in a recording: after so many coordinates, the carrier was lost
  std::uint64_t first_sample = 0;  // those before it were not the burst's own
  ReceiverLog* log = nullptr;      // filled if it is there

  void clear() {
    points.clear();
    instants.clear();
    weights.clear();
    ends.clear();
  }
};

// Turns samples back into points. It takes pieces of any size, and may answer late.
class Synchroniser {
 public:
  virtual ~Synchroniser() = default;
  virtual void push(std::span<const float> samples, bool last, Symbols& out) = 0;  // adds to `out`
  virtual void restart() = 0;

  // After a restart in a link: the burst's number, and how many symbols it has.
  virtual void expect(std::uint64_t /*burst*/, std::uint64_t /*symbols*/) {}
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

  // For FSK with two tones, the cycles in the symbol of a 0 and of a 1.
  [[nodiscard]] std::optional<std::array<double, 2>> tones() const {
    if (carriers_.tones.size() != 2) return std::nullopt;
    return std::array{carriers_.tones[0], carriers_.tones[1]};
  }

  // Whether a decision also reads the symbol before.
  [[nodiscard]] virtual bool looks_back() const { return false; }

  // Exact, for noise of this sigma on each coordinate; nothing where no formula is known.
  [[nodiscard]] virtual std::optional<ChipErrors> chip_errors(double /*sigma*/) const { return std::nullopt; }

 private:
  Constellation constellation_;
  Carriers carriers_;
};

}  // namespace linklab
