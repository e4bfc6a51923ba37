#pragma once

#include <memory>

#include "check_matrix.hpp"
#include "lanes.hpp"

namespace linklab {

// Belief propagation on several words at once, each in a lane. The rows take their turns in order, and each hears what
// those before it have said: the layered schedule. A row tells each of its bits what the others make of it. For
// log-likelihood ratios L, that is the m with tanh(m/2) = the product of tanh(L/2), up to its sign.
class Propagation {
 public:
  virtual ~Propagation() = default;
  [[nodiscard]] virtual unsigned lanes() const = 0;

  // Starts a word. Its values times `scale` are log-likelihood ratios.
  virtual void load(unsigned lane, std::span<const Soft> values, float scale) = 0;
  virtual void set_to_zero(unsigned lane, std::span<const CheckMatrix::Place> places) = 0;  // these bits are known

  // One turn of every row, in these lanes at least. Writes the bits that the lanes then lean to.
  virtual void iterate(LaneBits busy, std::span<LaneBits> decisions) = 0;
};

// Exact, in double precision, with one lane.
std::unique_ptr<Propagation> sum_product(const CheckMatrix& matrix);

// In 8 bits, with 32 lanes.
std::unique_ptr<Propagation> fast_propagation(const CheckMatrix& matrix);

}  // namespace linklab
