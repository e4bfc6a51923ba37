#include <cmath>

#include "propagation.hpp"

namespace linklab {
namespace {

// The libraries' exp() rounds differently from one processor to the next. This is Padé's approximation of a 1,024th of
// the exponent, squared ten times. Up to 40 it is right to one part in a million.
double exponential(double x) {
  const double step = x / 1024, even = 1 + step * step / 12;
  double power = (even + step / 2) / (even - step / 2);
  for (int i = 0; i < 10; ++i) power *= power;
  return power;
}

// It keeps the odds P(1)/P(0) in place of their logarithms, and so needs only arithmetic.
// For odds q, (1 - q) / (1 + q) is P(0) - P(1). For a sum of bits, that difference is the product of theirs.
class SumProduct final : public Propagation {
 public:
  explicit SumProduct(const CheckMatrix& matrix)
      : matrix_(matrix),
        odds_(matrix.columns),
        messages_(matrix.places.size()),
        differences_(matrix.columns),
        before_(matrix.columns) {}

  [[nodiscard]] unsigned lanes() const override { return 1; }

  void load(unsigned /*lane*/, std::span<const Soft> values, float scale) override {
    for (std::size_t at = 0; at < values.size(); ++at) {
      const double ratio = double{values[at]} * scale;
      odds_[at] = std::isnan(ratio) ? 1 : exponential(std::clamp(ratio, -surest_input, surest_input));
    }
    std::ranges::fill(messages_, 1);
  }

  void set_to_zero(unsigned /*lane*/, std::span<const CheckMatrix::Place> places) override {
    for (const std::size_t place : places) odds_[place] = 1 / surest;
  }

  void iterate(LaneBits /*busy*/, std::span<LaneBits> decisions) override {
    for (std::size_t row = 0; row < matrix_.rows(); ++row)
      update(matrix_.row(row), messages_.data() + matrix_.ends[row]);
    for (std::size_t at = 0; at < odds_.size(); ++at) decisions[at] = odds_[at] > 1 ? 1 : 0;
  }

 private:
  // A message can reach a ratio of 35, so one row can still overrule an input that was sure and wrong.
  static constexpr double surest_input = 30, surest_difference = 1 - 1e-15, surest = 1e250;

  void update(std::span<const CheckMatrix::Place> places, double* messages) {
    double product = surest_difference;
    for (std::size_t i = 0; i < places.size(); ++i) {
      const double odds = odds_[places[i]] /= messages[i];
      before_[i] = product;
      product *= differences_[i] = (1 - odds) / (1 + odds);
    }
    product = 1;
    for (std::size_t i = places.size(); i-- > 0;) {
      const double others = before_[i] * product;
      product *= differences_[i];
      messages[i] = (1 - others) / (1 + others);
      odds_[places[i]] = std::clamp(odds_[places[i]] * messages[i], 1 / surest, surest);
    }
  }

  const CheckMatrix& matrix_;
  std::vector<double> odds_, messages_, differences_, before_;
};

}  // namespace

std::unique_ptr<Propagation> sum_product(const CheckMatrix& matrix) { return std::make_unique<SumProduct>(matrix); }

}  // namespace linklab
