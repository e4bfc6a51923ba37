#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "linklab/core/stage.hpp"
#include "linklab/link/burst.hpp"
#include "linklab/link/energy.hpp"
#include "linklab/link/option_table.hpp"

namespace linklab {

class GaussianNoise;

// A seed below 2^53, which every JSON reader keeps whole.
std::uint64_t draw_seed();

// Throws OptionError if a listed position lies past the end of the first burst.
void check_positions(const ChannelOptions& options, const BurstLengths& first_burst, Alphabet alphabet);

// Throws OptionError if the channel turns a signal that has no phase.
void check_path(const Link& link, const ChannelOptions& options);

// Whether every impairment is part of the path, so that none acts on chips or bits.
bool has_only_path(const ChannelOptions& options);

// What the channel does to I + jQ, but for the draws of any one burst.
Path usual_path(const ChannelOptions& options);

// Whether a receiver that knows the path gets each point back as it was sent, with only its noise scaled by the fading.
bool path_keeps_points(const Link& link, const Path& path);

// The noise on each coordinate of a received point, from that on each sample.
double point_sigma(const Link& link, double sigma);

// Everything that harms the signal. What it does depends only on the seed, the stream, the burst and the position.
class Channel {
 public:
  // Streams of one seed are independent, as a sweep's points need. With `on_points`, it is given points in place of
  // samples, and adds the noise that the correlators would leave on them.
  Channel(const Link& link, ChannelOptions options, const Energy& energy, std::uint64_t stream, bool on_points);
  ~Channel();

  [[nodiscard]] double sigma() const { return sigma_; }  // on a sample
  [[nodiscard]] double point_variance() const { return point_sigma_ * point_sigma_; }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }

  [[nodiscard]] const ChannelOptions& options() const { return options_; }

  [[nodiscard]] bool has_impairments() const { return !impairments_.empty(); }

  // Whether the samples take a path, and which one they take in a burst.
  [[nodiscard]] bool bends_samples() const { return has_path_ && !on_points_; }
  [[nodiscard]] Path path(std::uint64_t index) const;

  void begin_burst(std::uint64_t index);

  // The burst's next samples, with their impairments and noise. Where nothing but noise acts on them, they are changed
  // in place. Otherwise the result lasts until the next call, and end_burst() gives the last few.
  std::span<float> disturb(std::span<float> samples) { return run(samples, false); }
  std::span<float> end_burst() { return run({}, true); }

  // The power at which each of the latest points arrived. It is empty unless they fade, and a decoder can use it.
  [[nodiscard]] std::span<const float> weights() const { return weighs_ ? weights_ : std::span<const float>(); }

  // What acts on one burst in a domain, in order.
  using Stages = std::vector<std::unique_ptr<Stage<float>>>;
  [[nodiscard]] Stages stages(Impairment::Domain domain, std::uint64_t index) const;

 private:
  std::span<float> run(std::span<float> samples, bool last);
  void add_faded_noise(std::span<float> points);
  [[nodiscard]] Impairment::Burst burst_for(const Impairment& impairment, std::uint64_t index) const;

  const Modulation& modulation_;
  ChannelOptions options_;
  std::vector<ActiveImpairment> impairments_;
  double sigma_, point_sigma_;
  float added_sigma_;
  std::uint64_t seed_, stream_;
  Impairment::Burst signal_;
  std::unique_ptr<GaussianNoise> noise_;
  Stages on_samples_;
  std::vector<float> impaired_, spare_, weights_;
  bool on_points_, has_path_, weighs_;
  Path::Gains fading_;  // of points
  std::vector<Complex> gains_;
};

}  // namespace linklab
