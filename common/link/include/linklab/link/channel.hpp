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

// Everything that harms the signal. What it does depends only on the seed, the stream, the burst and the position.
class Channel {
 public:
  // Streams of one seed are independent, as a sweep's points need.
  Channel(ChannelOptions options, const Energy& energy, std::uint64_t stream = 0);
  ~Channel();

  [[nodiscard]] double sigma() const { return sigma_; }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }

  [[nodiscard]] const ChannelOptions& options() const { return options_; }

  [[nodiscard]] bool has_impairments() const { return !impairments_.empty(); }

  void begin_burst(std::uint64_t index);

  // The burst's next samples, with their impairments and noise. Where nothing but noise acts on them, they are changed
  // in place. Otherwise the result lasts until the next call, and end_burst() gives the last few.
  [[nodiscard]] bool works_in_place() const { return on_samples_.empty(); }
  std::span<float> disturb(std::span<float> samples) { return run(samples, false); }
  std::span<float> end_burst() { return run({}, true); }

  // What acts on one burst further up the receiver, in order.
  using Stages = std::vector<std::unique_ptr<Stage<float>>>;
  [[nodiscard]] Stages stages(Impairment::Domain domain, std::uint64_t burst, const Link& link) const;

 private:
  [[nodiscard]] Stages stages_in(Impairment::Domain domain, std::uint64_t index, Impairment::Burst burst) const;
  std::span<float> run(std::span<float> samples, bool last);

  ChannelOptions options_;
  std::vector<ActiveImpairment> impairments_;
  double sigma_;
  std::uint64_t seed_, stream_;
  std::size_t samples_per_symbol_;
  std::unique_ptr<GaussianNoise> noise_;
  Stages on_samples_;
  std::vector<float> impaired_, spare_;
};

}  // namespace linklab
