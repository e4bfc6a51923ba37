#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "linklab/core/stage.hpp"
#include "linklab/link/burst.hpp"
#include "linklab/link/energy.hpp"
#include "linklab/link/options.hpp"

namespace linklab {

// A seed below 2^53, which every JSON reader keeps whole.
std::uint64_t draw_seed();

// Throws UsageError if a listed flip or drop lies past the end of the first burst.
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

  void begin_burst(std::uint64_t index);

  // The burst's next samples, as they arrive. They are changed in place, unless a delay, a clock offset or jitter
  // changes their count. Then the result lasts until the next call, and end_burst() gives the last few.
  std::span<float> disturb(std::span<float> samples);
  std::span<float> end_burst();

  // The stages that damage this burst before and after the line decoder; null where there is nothing to do.
  [[nodiscard]] std::unique_ptr<Decoder> chip_damage(std::uint64_t burst, Alphabet alphabet) const;
  [[nodiscard]] std::unique_ptr<Decoder> bit_damage(std::uint64_t burst) const;

 private:
  struct Sources;

  std::span<float> add_noise(std::span<float> samples);

  ChannelOptions options_;
  double sigma_;
  std::uint64_t seed_, stream_;
  std::unique_ptr<Sources> sources_;
};

// The instruction set that the sample loops use, such as "avx2". LINKLAB_SIMD=scalar forces the plainest.
std::string simd_name();

}  // namespace linklab
