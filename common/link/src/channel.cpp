#include "linklab/link/channel.hpp"

#include <fmt/format.h>

#include <cmath>
#include <random>

#include "linklab/channel/noise.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/phy/modem.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

void require_within(const std::string& option, const std::vector<std::uint64_t>& positions, std::uint64_t size,
                    std::string_view unit) {
  const auto past = std::ranges::find_if(positions, [&](std::uint64_t position) { return position >= size; });
  if (past == positions.end()) return;
  const std::string extent = size == 0
                                 ? "the message is empty"
                                 : fmt::format("the first burst has {} {}, numbered 0 to {}", size, unit, size - 1);
  throw OptionError(option, fmt::format("--{} {} is past the end: {}", option, *past, extent));
}

// Complex samples, through one stage for I and one like it for Q.
class BothRails final : public Stage<float> {
 public:
  explicit BothRails(std::array<std::unique_ptr<Stage<float>>, 2> stages) : stages_(std::move(stages)) {}

  void push(std::span<const float> in, std::vector<float>& out, Marks& marks) override {
    for_whole_blocks(in, 2, partial_, [&](std::span<const float> samples) {
      rail_.resize(samples.size() / 2);
      for (std::size_t side = 0; side < 2; ++side) {
        for (std::size_t n = 0; n < rail_.size(); ++n) rail_[n] = samples[2 * n + side];
        stages_[side]->push(rail_, results_[side], marks);
      }
    });
    join(out);
  }

  void finish(std::vector<float>& out, Marks& marks) override {
    for (std::size_t side = 0; side < 2; ++side) stages_[side]->finish(results_[side], marks);
    join(out);
  }

 private:
  void join(std::vector<float>& out) {
    const auto samples = grow(out, 2 * results_[0].size());
    for (std::size_t at = 0; at < samples.size(); ++at) samples[at] = results_[at % 2][at / 2];
    for (std::vector<float>& result : results_) result.clear();
  }

  std::array<std::unique_ptr<Stage<float>>, 2> stages_;
  std::array<std::vector<float>, 2> results_;
  std::vector<float> partial_, rail_;
};

bool is_on_path(const ActiveImpairment& active) { return active.impairment->domain == Impairment::path; }

}  // namespace

std::uint64_t draw_seed() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>(0, (std::uint64_t{1} << 53) - 1)(device);
}

void check_positions(const ChannelOptions& options, const BurstLengths& first_burst, Alphabet alphabet) {
  for (const ActiveImpairment& active : impairments_of(options)) {
    const Impairment::Domain domain = active.impairment->domain;
    for (const OptionSpec& option : active.impairment->options) {
      if (option.type != OptionSpec::positions) continue;
      const auto& positions = active.values.positions(option.name);
      if (domain == Impairment::bits) require_within(option.name, positions, first_burst.coded, "bits");
      if (domain == Impairment::chips)
        require_within(option.name, positions, first_burst.chip_values / values_per_chip(alphabet), "chips");
    }
  }
}

void check_path(const Link& link, const ChannelOptions& options) {
  if (link.modulation()->carriers().has_phase()) return;
  for (const ActiveImpairment& active : impairments_of(options)) {
    Path path;
    if (is_on_path(active)) active.impairment->add_to_path(active.values, {}, path);
    if (!path.turns()) continue;
    throw OptionError(active.cause, fmt::format("--{} turns a carrier, and --modulation {} has none. Give --iq, or a "
                                                "modulation such as bpsk.",
                                                active.cause, printable(link.modulation().spec)));
  }
}

bool has_only_path(const ChannelOptions& options) { return std::ranges::all_of(impairments_of(options), is_on_path); }

Path usual_path(const ChannelOptions& options) {
  Path path;
  for (const ActiveImpairment& active : impairments_of(options)) {
    if (is_on_path(active)) active.impairment->add_to_path(active.values, {}, path);
  }
  return path;
}

// In MSK and OQPSK a symbol's neighbours lie across it, and stay there only if they are all turned alike.
bool path_keeps_points(const Link& link, const Path& path) {
  const bool is_aligned = link.modulation()->carriers().stagger == Carriers::in_step;
  return path.echoes.empty() && path.frequency == 0 && (is_aligned || (!path.wander && !path.fading));
}

double point_sigma(const Link& link, double sigma) {
  return sigma / std::sqrt(link.modulation()->carriers().unit_energy);
}

Channel::Channel(const Link& link, ChannelOptions options, const Energy& energy, std::uint64_t stream, bool on_points)
    : modulation_(*link.modulation()),
      options_(std::move(options)),
      impairments_(impairments_of(options_)),
      sigma_(energy.sigma(options_.noise)),
      point_sigma_(point_sigma(link, sigma_)),
      added_sigma_(static_cast<float>(on_points ? point_sigma_ : sigma_)),
      seed_(options_.seed ? *options_.seed : draw_seed()),
      stream_(stream),
      signal_{.samples_per_symbol = link.options().samples_per_symbol,
              .dimensions = modulation_.constellation().dimensions,
              .alphabet = link.alphabet(),
              .is_smooth = modulation_.carriers().pulse != nullptr},
      noise_(std::make_unique<GaussianNoise>()),
      on_points_(on_points),
      has_path_(std::ranges::any_of(impairments_, is_on_path)),
      weighs_(link.line_code() || !link.correctors().empty() || link.arq()) {
  if (has_path_) check_path(link, options_);
}

Channel::~Channel() = default;

void Channel::begin_burst(std::uint64_t index) {
  if (sigma_ > 0) noise_->restart({seed_, stream_, options_.first_burst + index, RandomKey::noise});
  if (!has_impairments()) return;
  on_samples_ = stages(Impairment::samples, index);
  if (bends_samples()) on_samples_.insert(on_samples_.begin(), path_stage(modulation_, path(index)));
  if (has_path_ && on_points_) fading_ = path(index).fading.value_or(Path::Fading()).gains;
}

Path Channel::path(std::uint64_t index) const {
  Path made;
  for (const ActiveImpairment& active : impairments_) {
    if (is_on_path(active)) active.impairment->add_to_path(active.values, burst_for(*active.impairment, index), made);
  }
  return made;
}

// A receiver that divides a point by its gain gets the point back, and divides the noise.
void Channel::add_faded_noise(std::span<float> points) {
  const std::size_t dimensions = signal_.dimensions;
  gains_.resize(points.size() / dimensions);
  weights_.resize(gains_.size());
  fading_(gains_);
  spare_.clear();
  const std::span noise = grow(spare_, points.size());
  if (sigma_ > 0) noise_->add(noise, added_sigma_);
  add_noise_over_gains(noise, gains_, points, weights_);
}

std::span<float> Channel::run(std::span<float> samples, bool last) {
  for (const auto& stage : on_samples_) {
    Marks unwatched;
    spare_.clear();
    stage->push(samples, spare_, unwatched);
    if (last) stage->finish(spare_, unwatched);
    impaired_.swap(spare_);
    samples = impaired_;
  }
  if (fading_) {
    add_faded_noise(samples);
  } else if (sigma_ > 0 && !samples.empty()) {
    noise_->add(samples, added_sigma_);
  }
  return samples;
}

Impairment::Burst Channel::burst_for(const Impairment& impairment, std::uint64_t index) const {
  Impairment::Burst burst = signal_;
  burst.is_first = index == 0;
  const std::uint64_t own = impairment.purpose == RandomKey::impairment ? fingerprint(impairment.name) : 0;
  burst.key = {seed_ ^ own, stream_, options_.first_burst + index, impairment.purpose};
  return burst;
}

Channel::Stages Channel::stages(Impairment::Domain domain, std::uint64_t index) const {
  Stages found;
  for (const ActiveImpairment& active : impairments_) {
    if (active.impairment->domain != domain) continue;
    const auto make = [&] { return active.impairment->stage(active.values, burst_for(*active.impairment, index)); };
    auto stage = make();
    if (stage && domain == Impairment::samples && modulation_.carriers().iq && !on_points_)
      stage = std::make_unique<BothRails>(std::array{std::move(stage), make()});
    if (stage) found.push_back(std::move(stage));
  }
  return found;
}

}  // namespace linklab
