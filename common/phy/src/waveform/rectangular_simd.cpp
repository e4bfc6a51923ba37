#include <array>

#include "linklab/core/simd_targets.hpp"
#include "rectangular.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "waveform/rectangular_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace linklab::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Sets, or adds to, one symbol: `count` rows, each times its weight. `Tag` may be no wider than the symbol.
template <bool add, std::size_t count, class Tag>
HWY_INLINE void weigh_rows(Tag tag, const float* rows, std::size_t length, const float* weights, float* symbol) {
  const std::size_t width = hn::Lanes(tag);
  const auto first = hn::Set(tag, weights[0]), second = hn::Set(tag, weights[count - 1]);
  const auto weighed = [&](std::size_t at) HWY_ATTR {
    const auto sum =
        hn::Add(add ? hn::LoadU(tag, symbol + at) : hn::Zero(tag), hn::Mul(first, hn::LoadU(tag, rows + at)));
    return count == 1 ? sum : hn::Add(sum, hn::Mul(second, hn::LoadU(tag, rows + length + at)));
  };
  // The last vector overlaps the one before, so it is worked out first.
  const auto last = weighed(length - width);
  for (std::size_t at = 0; at + width < length; at += width) hn::StoreU(weighed(at), tag, symbol + at);
  hn::StoreU(last, tag, symbol + length - width);
}

template <class Tag>
HWY_INLINE void shape_with(Tag tag, const Carriers& carriers, std::span<const float> points, float* samples) {
  const std::size_t length = carriers.samples_per_symbol, dimensions = carriers.shapes.size() / length;
  const float* const rows = carriers.shapes.data();
  for (std::size_t i = 0; i < points.size(); i += dimensions, samples += length) {
    if (dimensions == 1) {
      weigh_rows<false, 1>(tag, rows, length, &points[i], samples);
    } else {
      weigh_rows<false, 2>(tag, rows, length, &points[i], samples);
    }
    for (std::size_t d = 2; d < dimensions; ++d)
      weigh_rows<true, 1>(tag, rows + d * length, length, &points[i + d], samples);
  }
}

void shape_symbols(const Carriers& carriers, std::span<const float> points, float* samples) {
  const hn::ScalableTag<float> widest;
  if (carriers.samples_per_symbol >= hn::Lanes(widest)) {
    shape_with(widest, carriers, points, samples);
  } else {
    shape_with(hn::CappedTag<float, 1>(), carriers, points, samples);
  }
}

// The dot products of some symbols with some rows, side by side, so that no sum waits for its own last step.
// Each has eight running sums, however wide the vectors are, so the rounding is always the same.
template <std::size_t symbols, std::size_t rows>
HWY_INLINE void dot_products(const float* samples, const float* references, std::size_t length, float* points) {
  constexpr std::size_t lanes = 8, count = symbols * rows;
  const hn::CappedTag<float, lanes> tag;
  const std::size_t whole = length - length % lanes;
  const auto symbol = [&](std::size_t i) { return samples + i / rows * length; };
  const auto row = [&](std::size_t i) { return references + i % rows * length; };
  HWY_ALIGN std::array<std::array<float, lanes>, count> sums;
  for (std::size_t lane = 0; lane < lanes && whole > 0; lane += hn::Lanes(tag)) {
    hn::Vec<decltype(tag)> sum[count];
    for (std::size_t i = 0; i < count; ++i) sum[i] = hn::Zero(tag);
    for (std::size_t at = lane; at < whole; at += lanes) {
      for (std::size_t i = 0; i < count; ++i)
        sum[i] = hn::Add(sum[i], hn::Mul(hn::LoadU(tag, symbol(i) + at), hn::LoadU(tag, row(i) + at)));
    }
    for (std::size_t i = 0; i < count; ++i) hn::Store(sum[i], tag, &sums[i][lane]);
  }
  std::array<float, count> totals{};
  for (std::size_t i = 0; i < count && whole > 0; ++i) {
    const auto& sum = sums[i];
    totals[i] = ((sum[0] + sum[4]) + (sum[1] + sum[5])) + ((sum[2] + sum[6]) + (sum[3] + sum[7]));
  }
  for (std::size_t at = whole; at < length; ++at) {
    for (std::size_t i = 0; i < count; ++i) totals[i] += symbol(i)[at] * row(i)[at];
  }
  std::ranges::copy(totals, points);
}

void correlate_symbols(const Carriers& carriers, std::span<const float> samples, float* points) {
  const std::size_t length = carriers.samples_per_symbol, rows = carriers.references.size() / length;
  const float* const references = carriers.references.data();
  std::size_t at = 0;
  for (; rows == 1 && at + 4 * length <= samples.size(); at += 4 * length, points += 4)
    dot_products<4, 1>(&samples[at], references, length, points);
  for (; rows == 2 && at + 2 * length <= samples.size(); at += 2 * length, points += 4)
    dot_products<2, 2>(&samples[at], references, length, points);
  for (; at < samples.size(); at += length) {
    for (std::size_t row = 0; row < rows; ++row)
      dot_products<1, 1>(&samples[at], references + row * length, length, points++);
  }
}

}  // namespace linklab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace linklab {

HWY_EXPORT(shape_symbols);
HWY_EXPORT(correlate_symbols);

namespace {

class RectangularWaveform final : public Waveform {
 public:
  explicit RectangularWaveform(const Carriers& carriers) : carriers_(carriers) {}

  void shape(std::span<const float> points, std::span<float> samples) override {
    HWY_DYNAMIC_DISPATCH(shape_symbols)(carriers_, points, samples.data());
  }

 private:
  const Carriers& carriers_;
};

class Correlators final : public Synchroniser {
 public:
  explicit Correlators(const Carriers& carriers) : carriers_(carriers) {}

  void push(std::span<const float> samples, bool /*last*/, Symbols& out) override {
    const std::size_t length = carriers_.samples_per_symbol;
    for_whole_blocks(samples, length, partial_, [&](std::span<const float> symbols) {
      const auto to = grow(out.points, symbols.size() / length * (carriers_.references.size() / length));
      HWY_DYNAMIC_DISPATCH(correlate_symbols)(carriers_, symbols, to.data());
    });
  }

  void restart() override { partial_.clear(); }

 private:
  const Carriers& carriers_;
  std::vector<float> partial_;
};

}  // namespace

std::unique_ptr<Waveform> rectangular_waveform(const Carriers& carriers) {
  return std::make_unique<RectangularWaveform>(carriers);
}

std::unique_ptr<Synchroniser> correlators(const Carriers& carriers) { return std::make_unique<Correlators>(carriers); }

}  // namespace linklab
#endif
