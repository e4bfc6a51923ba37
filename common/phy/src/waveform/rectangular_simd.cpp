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
  HWY_UNROLL(4)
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

// A dot product has eight running sums, however wide the vectors are, so the rounding is always the same.
constexpr std::size_t running_sums = 8;

HWY_INLINE float dot_product(const float* symbol, const float* row, std::size_t length) {
  const std::size_t whole = length - length % running_sums;
  float total = 0;
  if (whole > 0) {
    std::array<float, running_sums> sum{};
    for (std::size_t at = 0; at < whole; at += running_sums) {
      for (std::size_t i = 0; i < running_sums; ++i) sum[i] += symbol[at + i] * row[at + i];
    }
    total = ((sum[0] + sum[4]) + (sum[1] + sum[5])) + ((sum[2] + sum[6]) + (sum[3] + sum[7]));
  }
  for (std::size_t at = whole; at < length; ++at) total += symbol[at] * row[at];
  return total;
}

#if HWY_TARGET != HWY_SCALAR
using Four = hn::Full128<float>;

HWY_INLINE void transpose(hn::Vec<Four>* square) {
  const Four four;
  const auto a = hn::InterleaveLower(four, square[0], square[2]), b = hn::InterleaveUpper(four, square[0], square[2]);
  const auto c = hn::InterleaveLower(four, square[1], square[3]), d = hn::InterleaveUpper(four, square[1], square[3]);
  square[0] = hn::InterleaveLower(four, a, c);
  square[1] = hn::InterleaveUpper(four, a, c);
  square[2] = hn::InterleaveLower(four, b, d);
  square[3] = hn::InterleaveUpper(four, b, d);
}

// Eight of them side by side, of the next symbols with each row, so that no sum waits for its own last step.
template <std::size_t rows>
void dot_products(const float* samples, const float* references, std::size_t length, float* points) {
  constexpr std::size_t count = 8;
  const hn::CappedTag<float, running_sums> tag;
  const Four four;
  const std::size_t whole = length - length % running_sums;
  const auto products = [&](auto of, std::size_t i, std::size_t at) HWY_ATTR {
    return hn::Mul(hn::LoadU(of, samples + i / rows * length + at), hn::LoadU(of, references + i % rows * length + at));
  };
  HWY_ALIGN float sums[count][running_sums];
  for (std::size_t lane = 0; lane < running_sums; lane += hn::Lanes(tag)) {
    hn::Vec<decltype(tag)> sum[count];
    for (auto& one : sum) one = hn::Zero(tag);
    for (std::size_t at = lane; at < whole; at += running_sums) {
      for (std::size_t i = 0; i < count; ++i) sum[i] = hn::Add(sum[i], products(tag, i, at));
    }
    for (std::size_t i = 0; i < count; ++i) hn::Store(sum[i], tag, &sums[i][lane]);
  }
  for (std::size_t first = 0; first < count; first += 4) {
    hn::Vec<Four> terms[4];
    for (std::size_t i = 0; i < 4; ++i)
      terms[i] = hn::Add(hn::Load(four, &sums[first + i][0]), hn::Load(four, &sums[first + i][4]));
    transpose(terms);
    auto totals = hn::Add(hn::Add(terms[0], terms[1]), hn::Add(terms[2], terms[3]));
    // The last four samples may overlap those before, which are then passed over.
    for (std::size_t at = whole; at < length; at += 4) {
      const std::size_t from = std::min(at, length - 4);
      for (std::size_t i = 0; i < 4; ++i) terms[i] = products(four, first + i, from);
      transpose(terms);
      for (std::size_t i = 0; i < 4; ++i) totals = from + i < at ? totals : hn::Add(totals, terms[i]);
    }
    hn::StoreU(totals, four, points + first);
  }
}
#endif

// Where the length and the rows are small constants, the compiler vectorises this across the symbols.
HWY_INLINE void correlate_plainly(std::span<const float> samples, const float* references, std::size_t length,
                                  std::size_t rows, float* HWY_RESTRICT points) {
  for (std::size_t i = 0; i < samples.size() / length; ++i) {
    for (std::size_t row = 0; row < rows; ++row)
      points[i * rows + row] = dot_product(&samples[i * length], references + row * length, length);
  }
}

HWY_INLINE void correlate_short(std::span<const float> samples, const float* references, std::size_t length,
                                std::size_t rows, float* points) {
  if (length == 1) return correlate_plainly(samples, references, 1, rows, points);
  if (length == 2) return correlate_plainly(samples, references, 2, rows, points);
  if (length == 3) return correlate_plainly(samples, references, 3, rows, points);
  correlate_plainly(samples, references, 4, rows, points);
}

void correlate_symbols(const Carriers& carriers, std::span<const float> samples, float* points) {
  const std::size_t length = carriers.samples_per_symbol, rows = carriers.references.size() / length;
  const float* const references = carriers.references.data();
  if (length <= 4 && rows == 1) return correlate_short(samples, references, length, 1, points);
  if (length <= 4 && rows == 2) return correlate_short(samples, references, length, 2, points);
#if HWY_TARGET != HWY_SCALAR
  const auto in_eights = [&](std::size_t of_rows, auto kernel) HWY_ATTR {
    const std::size_t step = 8 / of_rows * length;
    for (; rows == of_rows && length >= 4 && step <= samples.size(); samples = samples.subspan(step), points += 8)
      kernel(samples.data(), references, length, points);
  };
  in_eights(1, dot_products<1>);
  in_eights(2, dot_products<2>);
  in_eights(4, dot_products<4>);
  in_eights(8, dot_products<8>);
#endif
  correlate_plainly(samples, references, length, rows, points);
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
