#pragma once

#include "point_modulation.hpp"

namespace linklab {

// PointMapper in vectors, for QPSK and 16-QAM, whose axes have the odd numbers in Gray order. It rounds in the same
// way, so a seed's counts are the same.
class SmallGridMapper final : public PointMapper {
 public:
  explicit SmallGridMapper(const Constellation& grid) : PointMapper(grid), axis_bits_(grid.bits_per_symbol / 2) {}

  void map(std::span<const Bit> bits, std::vector<float>& points) override;
  void metrics(std::span<const float> points, std::vector<Soft>& out) override;

 private:
  unsigned axis_bits_;
};

}  // namespace linklab
