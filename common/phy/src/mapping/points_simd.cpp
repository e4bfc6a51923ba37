#include <array>
#include <limits>

#include "linklab/core/simd_targets.hpp"
#include "small_grids.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mapping/points_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace linklab::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// The inner loops run across the symbols, so that the compiler vectorises them. It does more where the width and the
// dimensions are constants.
HWY_INLINE void metrics_of(const Constellation& constellation, std::size_t width, std::size_t dimensions,
                           std::span<const float> points, Soft* out) {
  constexpr std::size_t batch = 32, most_bits = 12;
  using Row = std::array<float, batch>;
  for (std::size_t count = 0; points.size() >= dimensions;
       points = points.subspan(count * dimensions), out += count * width) {
    count = std::min(points.size() / dimensions, batch);
    HWY_ALIGN std::array<Row, 2> axes{};
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t d = 0; d < dimensions; ++d) axes.at(d)[i] = points[i * dimensions + d];
    }
    HWY_ALIGN std::array<std::array<Row, 2>, most_bits> nearest;
    for (std::size_t bit = 0; bit < width; ++bit) {
      for (Row& row : nearest.at(bit)) row.fill(std::numeric_limits<float>::max());
    }
    for (std::size_t label = 0; label < constellation.size(); ++label) {
      const auto point = constellation.point(label);
      const float x = point[0], y = dimensions > 1 ? point[1] : 0;
      HWY_ALIGN Row distances;  // squared, less the part that all the points share
      for (std::size_t i = 0; i < batch; ++i)
        distances[i] = (x * x + y * y) - (2 * x * axes[0][i] + 2 * y * axes[1][i]);
      for (std::size_t bit = 0; bit < width; ++bit) {
        Row& row = nearest[bit][label >> (width - 1 - bit) & 1];
        for (std::size_t i = 0; i < batch; ++i) row[i] = row[i] < distances[i] ? row[i] : distances[i];
      }
    }
    for (std::size_t bit = 0; bit < width; ++bit) {
      for (std::size_t i = 0; i < batch; ++i) nearest[bit][0][i] -= nearest[bit][1][i];
    }
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t bit = 0; bit < width; ++bit) out[i * width + bit] = nearest[bit][0][i];
    }
  }
}

void any_metrics(const Constellation& constellation, std::span<const float> points, Soft* out) {
  const std::size_t width = constellation.bits_per_symbol, dimensions = constellation.dimensions;
  if (width == 3 && dimensions == 2) return metrics_of(constellation, 3, 2, points, out);
  metrics_of(constellation, width, dimensions, points, out);
}

// The compiler vectorises it. The first bit is the sign, and the second chooses the inner level.
void map_four_levels(const Bit* HWY_RESTRICT bits, std::size_t count, float* HWY_RESTRICT levels) {
  for (std::size_t i = 0; i < count; ++i) {
    const auto size = static_cast<std::int8_t>(3 - 2 * bits[2 * i + 1]);
    levels[i] = bits[2 * i] != 0 ? size : static_cast<std::int8_t>(-size);
  }
}

// A point's squared distance, less the part that all share, is x^2 + y^2 - (2xI + 2yQ). Opposite points share the
// bracket, but for its sign.
std::size_t grid_metrics([[maybe_unused]] unsigned axis_bits, [[maybe_unused]] std::span<const float> points,
                         [[maybe_unused]] Soft* out) {
  std::size_t done = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::CappedTag<float, 8> tag;
  using Vector = hn::Vec<decltype(tag)>;
  const auto distances = [&](float power, Vector bracket, Vector& own, Vector& opposite) HWY_ATTR {
    own = hn::Sub(hn::Set(tag, power), bracket);
    opposite = hn::Add(hn::Set(tag, power), bracket);
  };
  for (; 2 * (done + hn::Lanes(tag)) <= points.size(); done += hn::Lanes(tag)) {
    Vector i, q;
    hn::LoadInterleaved2(tag, points.data() + 2 * done, i, q);
    if (axis_bits == 1) {
      Vector at[2][2];
      i = hn::Add(i, i);
      q = hn::Add(q, q);
      distances(2, hn::Add(i, q), at[1][1], at[0][0]);
      distances(2, hn::Sub(i, q), at[1][0], at[0][1]);
      hn::StoreInterleaved2(hn::Sub(hn::Min(at[0][0], at[0][1]), hn::Min(at[1][0], at[1][1])),
                            hn::Sub(hn::Min(at[0][0], at[1][0]), hn::Min(at[0][1], at[1][1])), tag, out + 2 * done);
      continue;
    }
    // By the levels -3, -1, 1 and 3.
    Vector at[4][4];
    const auto four_points = [&](std::size_t x, std::size_t y) HWY_ATTR {
      const auto x_size = static_cast<float>(2 * x - 3), y_size = static_cast<float>(2 * y - 3);
      const auto across = hn::Mul(i, hn::Set(tag, 2 * x_size)), up = hn::Mul(q, hn::Set(tag, 2 * y_size));
      distances(x_size * x_size + y_size * y_size, hn::Add(across, up), at[x][y], at[3 - x][3 - y]);
      distances(x_size * x_size + y_size * y_size, hn::Sub(across, up), at[x][3 - y], at[3 - x][y]);
    };
    four_points(2, 2);
    four_points(2, 3);
    four_points(3, 2);
    four_points(3, 3);
    const auto least = [](Vector a, Vector b, Vector c, Vector d)
                           HWY_ATTR { return hn::Min(hn::Min(a, b), hn::Min(c, d)); };
    const auto on_i = [&](std::size_t x) HWY_ATTR { return least(at[x][0], at[x][1], at[x][2], at[x][3]); };
    const auto on_q = [&](std::size_t y) HWY_ATTR { return least(at[0][y], at[1][y], at[2][y], at[3][y]); };
    const auto sign = [](auto on) HWY_ATTR { return hn::Sub(hn::Min(on(0), on(1)), hn::Min(on(2), on(3))); };
    const auto inner = [](auto on) HWY_ATTR { return hn::Sub(hn::Min(on(0), on(3)), hn::Min(on(1), on(2))); };
    hn::StoreInterleaved4(sign(on_i), inner(on_i), sign(on_q), inner(on_q), tag, out + 4 * done);
  }
#endif
  return done;
}

}  // namespace linklab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace linklab {

HWY_EXPORT(map_four_levels);
HWY_EXPORT(grid_metrics);
HWY_EXPORT(any_metrics);

void nearest_point_metrics(const Constellation& constellation, std::span<const float> points, Soft* out) {
  HWY_DYNAMIC_DISPATCH(any_metrics)(constellation, points, out);
}

void SmallGridMapper::map(std::span<const Bit> bits, std::vector<float>& points) {
  if (axis_bits_ == 1) return append_soft(points, bits);
  HWY_DYNAMIC_DISPATCH(map_four_levels)(bits.data(), bits.size() / 2, grow(points, bits.size() / 2).data());
}

void SmallGridMapper::metrics(std::span<const float> points, std::vector<Soft>& out) {
  Soft* const to = grow(out, points.size() * axis_bits_).data();
  const auto rest = points.subspan(2 * HWY_DYNAMIC_DISPATCH(grid_metrics)(axis_bits_, points, to));
  if (rest.empty()) return;
  out.resize(out.size() - rest.size() * axis_bits_);
  PointMapper::metrics(rest, out);
}

}  // namespace linklab
#endif
