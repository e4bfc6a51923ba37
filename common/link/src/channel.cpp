#include "linklab/link/channel.hpp"

#include <fmt/format.h>

#include <random>

#include "damage.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/phy/distortion.hpp"
#include "linklab/phy/noise.hpp"
#include "linklab/phy/simd.hpp"

namespace linklab {
namespace {

void require_within(std::string_view flag, const std::vector<std::uint64_t>& positions, std::uint64_t size,
                    std::string_view unit) {
  const auto past = std::ranges::find_if(positions, [&](std::uint64_t position) { return position >= size; });
  if (past == positions.end()) return;
  throw UsageError(fmt::format("{} {} is past the end: {}", flag, *past,
                               size == 0
                                   ? "the message is empty"
                                   : fmt::format("the first burst has {} {}, numbered 0 to {}", size, unit, size - 1)));
}

}  // namespace

struct Channel::Sources {
  GaussianNoise noise;
  std::optional<Distortion> distortion;
};

std::uint64_t draw_seed() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>(0, (std::uint64_t{1} << 53) - 1)(device);
}

void check_positions(const ChannelOptions& options, const BurstLengths& first_burst, Alphabet alphabet) {
  const std::uint64_t chips = first_burst.chip_values / values_per_chip(alphabet);
  require_within("--flip", options.flips, first_burst.coded, "bits");
  require_within("--flip-chips", options.flip_chips, chips, "chips");
  require_within("--drop-chips", options.drop_chips, chips, "chips");
}

Channel::Channel(ChannelOptions options, const Energy& energy, std::uint64_t stream)
    : options_(std::move(options)),
      sigma_(energy.sigma(options_.noise)),
      seed_(options_.seed ? *options_.seed : draw_seed()),
      stream_(stream),
      sources_(std::make_unique<Sources>()) {
  if (!distorts(options_)) return;
  sources_->distortion.emplace(DistortionSettings{static_cast<double>(energy.samples_per_symbol), options_.bandwidth,
                                                  options_.ac_coupling, options_.delay, options_.clock_ppm,
                                                  options_.jitter});
}

Channel::~Channel() = default;

void Channel::begin_burst(std::uint64_t index) {
  if (sigma_ > 0) sources_->noise.restart({seed_, stream_, index, RandomKey::noise});
  if (sources_->distortion) sources_->distortion->restart({seed_, stream_, index, RandomKey::jitter});
}

std::span<float> Channel::disturb(std::span<float> samples) {
  return add_noise(sources_->distortion ? sources_->distortion->push(samples, false) : samples);
}

std::span<float> Channel::end_burst() {
  return sources_->distortion ? add_noise(sources_->distortion->push({}, true)) : std::span<float>();
}

std::span<float> Channel::add_noise(std::span<float> samples) {
  if (options_.invert || options_.gain != 1 || options_.noise_mean != 0) {
    const auto gain = static_cast<float>(options_.invert ? -options_.gain : options_.gain),
               mean = static_cast<float>(options_.noise_mean);
    for (float& sample : samples) sample = gain * sample + mean;
  }
  if (sigma_ > 0) sources_->noise.add(samples, static_cast<float>(sigma_));
  return samples;
}

std::unique_ptr<Decoder> Channel::chip_damage(std::uint64_t burst, Alphabet alphabet) const {
  if (burst > 0 || (options_.flip_chips.empty() && options_.drop_chips.empty())) return nullptr;
  return make_chip_damager(options_.flip_chips, options_.drop_chips, alphabet);
}

std::unique_ptr<Decoder> Channel::bit_damage(std::uint64_t burst) const {
  const bool listed = burst == 0 && !options_.flips.empty();
  if (!listed && options_.flip_rate == 0 && options_.burst_rate == 0) return nullptr;
  return make_bit_flipper(listed ? options_.flips : std::vector<std::uint64_t>{}, options_,
                          {seed_, stream_, burst, RandomKey::flips});
}

std::string simd_name() { return simd::current(); }

}  // namespace linklab
