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

// Sets, or adds to, one symbol. `Tag` may be no wider than the symbol.
template <bool add, class Tag>
HWY_INLINE void weigh_row(Tag tag, const float* row, std::size_t length, float weight, float* symbol) {
  const std::size_t width = hn::Lanes(tag);
  const auto weights = hn::Set(tag, weight);
  const auto weighed = [&](std::size_t at) HWY_ATTR {
    return hn::Add(add ? hn::LoadU(tag, symbol + at) : hn::Zero(tag), hn::Mul(weights, hn::LoadU(tag, row + at)));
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
    weigh_row<false>(tag, rows, length, points[i], samples);
    for (std::size_t d = 1; d < dimensions; ++d)
      weigh_row<true>(tag, rows + d * length, length, points[i + d], samples);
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

// There are always eight running sums, however wide the vectors are, so the rounding is always the same.
HWY_INLINE float dot_product(const float* a, const float* b, std::size_t length) {
  constexpr std::size_t lanes = 8;
  const hn::CappedTag<float, lanes> tag;
  const std::size_t whole = length - length % lanes;
  float total = 0;
  if (whole > 0) {
    HWY_ALIGN std::array<float, lanes> sums;
    for (std::size_t lane = 0; lane < lanes; lane += hn::Lanes(tag)) {
      auto sum = hn::Zero(tag);
      for (std::size_t at = lane; at < whole; at += lanes)
        sum = hn::Add(sum, hn::Mul(hn::LoadU(tag, a + at), hn::LoadU(tag, b + at)));
      hn::Store(sum, tag, &sums[lane]);
    }
    total = ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
  }
  for (std::size_t at = whole; at < length; ++at) total += a[at] * b[at];
  return total;
}

void correlate_symbols(const Carriers& carriers, std::span<const float> samples, float* points) {
  const std::size_t length = carriers.samples_per_symbol;
  for (std::size_t at = 0; at < samples.size(); at += length) {
    for (std::size_t row = 0; row < carriers.references.size(); row += length) {
      *points++ = dot_product(&samples[at], &carriers.references[row], length);
    }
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
