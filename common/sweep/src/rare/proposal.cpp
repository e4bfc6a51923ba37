#include "rare/proposal.hpp"

#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include "linklab/channel/noise.hpp"

namespace linklab {
namespace {

using Shift = std::vector<float>;
using Decision = GroupReader::Decision;

double dot(std::span<const float> a, std::span<const float> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double squared_distance(const Shift& a, const Shift& b) { return dot(a, a) + dot(b, b) - 2 * dot(a, b); }

// Noise that causes a certain wrong decision.
struct Trial {
  Shift shift;
  Decision decision;

  [[nodiscard]] double square() const { return dot(shift, shift); }
};

// Searches for the smallest noise that causes each wrong decision. All its trials move in step, so that the receiver
// is asked about many at once. It has its own fixed seed: what it finds affects the variance, never the mean.
class Search {
 public:
  Search(std::span<const float> sent, double sigma, GroupReader& reader)
      : sent_(sent), sigma_(static_cast<float>(sigma)), reader_(reader), random_({.purpose = RandomKey::steering}) {}

  // Throws noise of many sizes at the whole group and at a few of its symbols, and keeps what goes wrong.
  std::vector<Trial> scatter(std::size_t count, Decision right) {
    const std::size_t width = reader_.symbol_dimensions(), symbols = sent_.size() / width;
    const double reach = std::max(std::sqrt(dot(sent_, sent_) / static_cast<double>(symbols)), 1.0) / sigma_;
    std::vector<Trial> trials(count);
    for (Trial& trial : trials) {
      trial.shift = draws(reach * std::pow(2.0, 1 - 6 * random_.uniform()));
      if (symbols <= 2 || random_.next() % 8 == 0) continue;
      std::vector<bool> struck(symbols);
      for (auto runs = 1 + random_.next() % 2; runs > 0; --runs) {
        for (auto at = random_.next() % symbols, end = at + 1 + random_.next() % 4;
             at < std::min<std::uint64_t>(end, symbols); ++at)
          struck[at] = true;
      }
      for (std::size_t d = 0; d < sent_.size(); ++d) trial.shift[d] *= struck[d / width] ? 1.0F : 0.0F;
    }
    const auto decisions = ask(trials, std::vector<float>(count, 1));
    for (std::size_t i = 0; i < count; ++i) trials[i].decision = decisions[i];
    std::erase_if(trials, [&](const Trial& trial) { return trial.decision == right; });
    pull_in(trials, 10);
    return trials;
  }

  // Slides each trial along the edge of its region, towards the sent point.
  void descend(std::vector<Trial>& trials, int steps) {
    for (int step = 0; step < steps; ++step) {
      std::vector<Trial> moved = trials;
      for (Trial& trial : moved) nudge(trial.shift);
      const auto decisions = ask(moved, std::vector<float>(moved.size(), 1));
      std::vector<std::size_t> owners;
      std::vector<Trial> better;
      for (std::size_t i = 0; i < moved.size(); ++i) {
        if (decisions[i] != moved[i].decision) continue;
        owners.push_back(i);
        better.push_back(std::move(moved[i]));
      }
      pull_in(better, 6, 0.7F);
      for (std::size_t i = 0; i < better.size(); ++i) trials[owners[i]] = std::move(better[i]);
    }
  }

 private:
  Shift draws(double scale) {
    Shift noise(sent_.size());
    noise_.add(noise, 1);
    for (float& value : noise) value *= static_cast<float>(scale);
    return noise;
  }

  // Turns it a little, or weakens its part in one symbol, and keeps its length.
  void nudge(Shift& shift) {
    const double length = std::sqrt(dot(shift, shift));
    const Shift turn = draws(length * std::pow(2.0, -1 - 4 * random_.uniform()) / std::sqrt(shift.size()));
    const std::size_t width = reader_.symbol_dimensions(), symbols = shift.size() / width;
    const std::size_t symbol = random_.next() % symbols;
    const bool weaken = symbols > 2 && random_.next() % 2 == 0;
    for (std::size_t d = 0; d < shift.size(); ++d) {
      if (!weaken && (symbols <= 2 || shift[d] != 0 || d / width == symbol)) shift[d] += turn[d];
      if (weaken && d / width == symbol) shift[d] = 0;
    }
    const double now = std::sqrt(dot(shift, shift));
    for (float& value : shift) value *= now > 0 ? static_cast<float>(length / now) : 0;
  }

  // Shortens each shift as far as its decision holds, but to no less than `least` of its length.
  void pull_in(std::vector<Trial>& trials, int halvings, float least = 0) {
    std::vector<float> enough(trials.size(), 1), tried(trials.size());
    float step = 1 - least;
    for (int halving = 0; halving < halvings; ++halving) {
      step /= 2;
      for (std::size_t i = 0; i < trials.size(); ++i) tried[i] = enough[i] - step;
      const auto decisions = ask(trials, tried);
      for (std::size_t i = 0; i < trials.size(); ++i)
        enough[i] = decisions[i] == trials[i].decision ? tried[i] : enough[i];
    }
    for (std::size_t i = 0; i < trials.size(); ++i) {
      for (float& value : trials[i].shift) value *= enough[i];
    }
  }

  std::span<const Decision> ask(const std::vector<Trial>& trials, const std::vector<float>& scales) {
    points_.clear();
    for (std::size_t i = 0; i < trials.size(); ++i) {
      for (std::size_t d = 0; d < sent_.size(); ++d)
        points_.push_back(sent_[d] + sigma_ * scales[i] * trials[i].shift[d]);
    }
    return reader_.read(points_);
  }

  std::span<const float> sent_;
  float sigma_;
  GroupReader& reader_;
  Random random_;
  GaussianNoise noise_;
  std::vector<float> points_;
};

}  // namespace

Proposal::Proposal(std::span<const float> sent, double sigma, bool corrected, GroupReader& reader)
    : right_(reader.read(sent).front()), corrected_(corrected) {
  // Minus twice the logarithm of what a trial's kind of error contributes, roughly.
  const auto cost = [&](const Trial& trial) {
    return trial.square() / (corrected && std::popcount(trial.decision ^ right_) > 1 ? 2 : 1);
  };
  const bool flat = sent.size() <= 2;
  Search search(sent, sigma, reader);
  std::vector<Trial> trials = search.scatter(flat ? 1500 : 6000, right_);
  if (trials.empty()) return;

  // The most promising trials go on, with a limit for each decision so that none crowds out the rest.
  std::ranges::stable_sort(trials, {}, cost);
  std::map<Decision, std::size_t> kept;
  const double worth_moving = 3 * cost(trials.front()) + 30;
  std::erase_if(trials, [&](const Trial& trial) {
    return cost(trial) > worth_moving || ++kept[trial.decision] > (flat ? 48U : 400U);
  });
  trials.resize(std::min<std::size_t>(trials.size(), 1000));
  search.descend(trials, flat ? 12 : 60);
  std::ranges::stable_sort(trials, {}, cost);

  // Probes that met at one place become one centre. Where errors lie on a ring, as without a known phase, many stay.
  std::map<Decision, double> best;
  double total = 0;
  const double nearest = std::sqrt(std::ranges::min(trials, {}, &Trial::square).square());
  for (const Trial& trial : trials) {
    const double excess = cost(trial) - cost(trials.front());
    const auto covers = [&](const Centre& centre) {
      return squared_distance(centre.shift, trial.shift) < (flat ? 1.5 : 3);
    };
    const double least = best.try_emplace(trial.decision, trial.square()).first->second;
    if (excess > 30 || trial.square() > least + 10 || std::ranges::any_of(centres_, covers)) continue;
    centres_.push_back({trial.shift, std::exp(-excess / 3), trial.square() / 2});
    total += centres_.back().share;
  }
  wide_share_ = nearest < 2.5 ? 0.4 : 0.1;
  wide_ = std::sqrt(1 + 2 * centres_.front().half_square / static_cast<double>(sent.size()));
  for (Centre& centre : centres_) {
    centre.share *= (1 - wide_share_) / total;
    cumulative_.push_back(centre.share + (cumulative_.empty() ? 0 : cumulative_.back()));
  }
  estimate_error_chance(sent, sigma, reader);
}

void Proposal::estimate_error_chance(std::span<const float> sent, double sigma, GroupReader& reader) {
  constexpr std::size_t draws = 512;
  Random random({.purpose = RandomKey::steering});
  std::vector<float> noise(draws * sent.size()), points;
  GaussianNoise().add(noise, 1);
  const auto nth = [&](std::size_t draw) { return std::span(noise).subspan(draw * sent.size(), sent.size()); };
  for (std::size_t draw = 0; draw < draws; ++draw) steer(nth(draw), random);
  for (std::size_t i = 0; i < noise.size(); ++i)
    points.push_back(sent[i % sent.size()] + static_cast<float>(sigma) * noise[i]);
  const auto decisions = reader.read(points);
  for (std::size_t draw = 0; draw < draws; ++draw)
    error_chance_ += decisions[draw] == right_ ? 0 : weight(nth(draw)) / draws;
}

double Proposal::favour(Decision decision) const {
  return corrected_ && std::popcount(decision ^ right_) > 1 ? 1 / std::max(error_chance_, 1e-100) : 1;
}

void Proposal::steer(std::span<float> noise, Random& random) const {
  const auto chosen =
      static_cast<std::size_t>(std::ranges::upper_bound(cumulative_, random.uniform()) - cumulative_.begin());
  for (std::size_t d = 0; d < noise.size(); ++d) {
    noise[d] = chosen < centres_.size() ? noise[d] + centres_[chosen].shift[d] : noise[d] * static_cast<float>(wide_);
  }
}

double Proposal::weight(std::span<const float> noise) const {
  const auto dimensions = static_cast<double>(noise.size());
  double ratio =
      wide_share_ * std::exp(dot(noise, noise) / 2 * (1 - 1 / (wide_ * wide_)) - dimensions * std::log(wide_));
  for (const Centre& centre : centres_) ratio += centre.share * std::exp(dot(noise, centre.shift) - centre.half_square);
  return 1 / ratio;
}

}  // namespace linklab
