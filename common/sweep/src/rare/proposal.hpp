#pragma once

#include <span>
#include <vector>

#include "linklab/channel/random.hpp"
#include "rare/group_reader.hpp"

namespace linklab {

// Noise that makes one group go wrong often: Gaussians moved to the nearest places where it does, and a wide one that
// covers whatever they miss. The places are found by asking the receiver, so no geometry is assumed.
// All noise here is in units of its sigma.
class Proposal {
 public:
  // With a corrector, two wrong bits in a group count for as much as two wrong groups.
  Proposal(std::span<const float> sent, double sigma, bool corrected, GroupReader& reader);

  [[nodiscard]] GroupReader::Decision right_decision() const { return right_; }
  [[nodiscard]] double error_chance() const { return error_chance_; }  // of the group, roughly

  // How much more a decision matters than one with a single wrong bit.
  [[nodiscard]] double favour(GroupReader::Decision decision) const;

  // Turns standard normal draws into a draw from the proposal.
  void steer(std::span<float> noise, Random& random) const;

  // The true density of some noise over the proposal's.
  [[nodiscard]] double weight(std::span<const float> noise) const;

 private:
  struct Centre {
    std::vector<float> shift;
    double share, half_square;
  };

  void estimate_error_chance(std::span<const float> sent, double sigma, GroupReader& reader);

  GroupReader::Decision right_;
  bool corrected_;
  std::vector<Centre> centres_;
  std::vector<double> cumulative_;  // of their shares; what is left belongs to the wide Gaussian
  double error_chance_ = 0, wide_ = 1, wide_share_ = 1;
};

}  // namespace linklab
