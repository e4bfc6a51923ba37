#include "point_modulation.hpp"

#include <cstring>

#include "linklab/core/levels.hpp"

namespace linklab {

void PointMapper::map(std::span<const Bit> bits, std::vector<float>& points) {
  const std::size_t width = constellation_.bits_per_symbol, dimensions = constellation_.dimensions;
  if (width == 1 && dimensions == 1)
    return append_levels(points, bits, constellation_.coordinates[0], constellation_.coordinates[1]);
  float* to = grow(points, bits.size() / width * dimensions).data();
  const float* const coordinates = constellation_.coordinates.data();
  std::size_t at = 0;
  // Eight bits are read faster than fewer, and a constant count is copied without a call.
  const auto by_bytes = [&](std::size_t count) {
    for (; dimensions == count && width <= 8 && at + 8 <= bits.size(); at += width, to += count)
      std::memcpy(to, coordinates + count * (std::size_t{byte_at(&bits[at])} >> (8 - width)), count * sizeof(float));
  };
  by_bytes(1);
  by_bytes(2);
  for (; at < bits.size(); at += width, to += dimensions) {
    const std::size_t label = to_word(bits.subspan(at, width));
    for (std::size_t d = 0; d < dimensions; ++d) to[d] = coordinates[label * dimensions + d];
  }
}

void PointMapper::metrics(std::span<const float> points, std::vector<Soft>& out) {
  const std::size_t width = constellation_.bits_per_symbol, dimensions = constellation_.dimensions;
  if (width == 1) return demap_binary(points, out);
  nearest_point_metrics(constellation_, points, grow(out, points.size() / dimensions * width).data());
}

// With two points, the difference of the squared distances is linear in each coordinate.
void PointMapper::demap_binary(std::span<const float> points, std::vector<Soft>& out) const {
  const auto zero = constellation_.point(0), one = constellation_.point(1);
  const auto middle = [&](std::size_t d) { return (zero[d] + one[d]) / 2; };
  const auto weight = [&](std::size_t d) { return 2 * (one[d] - zero[d]); };
  if (constellation_.dimensions == 1) return append_scaled(out, points, middle(0), weight(0));

  const float middle_x = middle(0), middle_y = middle(1), weight_x = weight(0), weight_y = weight(1);
  const auto values = grow(out, points.size() / 2);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = (points[2 * i] - middle_x) * weight_x + (points[2 * i + 1] - middle_y) * weight_y;
}

}  // namespace linklab
