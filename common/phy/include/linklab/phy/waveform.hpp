#pragma once

#include <span>
#include <vector>

#include "linklab/core/modulation.hpp"

namespace linklab {

// Turns whole symbols' points into their samples, which must be exactly as long.
void shape(const Carriers& carriers, std::span<const float> points, std::span<float> samples);

// Turns samples back into points, with ideal timing. The sums are the same on every instruction set.
class Correlator {
 public:
  explicit Correlator(const Carriers& carriers) : carriers_(carriers) {}

  // Takes pieces of any size, and adds the points of the symbols that they complete.
  void push(std::span<const float> samples, std::vector<float>& points);
  void restart() { partial_.clear(); }

 private:
  const Carriers& carriers_;
  std::vector<float> partial_;
};

}  // namespace linklab
