#include "linklab/link/channel.hpp"

#include <fmt/format.h>

#include <random>

#include "damage.hpp"
#include "linklab/core/errors.hpp"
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

struct Channel::Noise : GaussianNoise {};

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
      noise_(std::make_unique<Noise>()) {}

Channel::~Channel() = default;

void Channel::begin_burst(std::uint64_t index) {
  if (sigma_ > 0) noise_->restart({seed_, stream_, index, RandomKey::noise});
}

void Channel::disturb(std::span<float> samples) {
  if (options_.invert || options_.noise_mean != 0) {
    const float sign = options_.invert ? -1 : 1;
    const auto mean = static_cast<float>(options_.noise_mean);
    for (float& sample : samples) sample = sign * sample + mean;
  }
  if (sigma_ > 0) noise_->add(samples, static_cast<float>(sigma_));
}

std::unique_ptr<Decoder> Channel::chip_damage(std::uint64_t burst, Alphabet alphabet) const {
  if (burst > 0 || (options_.flip_chips.empty() && options_.drop_chips.empty())) return nullptr;
  return make_chip_damager(options_.flip_chips, options_.drop_chips, alphabet);
}

std::unique_ptr<Decoder> Channel::bit_damage(std::uint64_t burst) const {
  const bool listed = burst == 0 && !options_.flips.empty();
  if (!listed && options_.flip_rate == 0) return nullptr;
  return make_bit_flipper(listed ? options_.flips : std::vector<std::uint64_t>{}, options_.flip_rate,
                          {seed_, stream_, burst, RandomKey::flips});
}

std::string simd_name() { return simd::current(); }

}  // namespace linklab
