#include "fast_rows.hpp"

#include <cmath>

namespace linklab {
namespace fast_rows {
namespace {

int saturated(int value) { return std::clamp(value, -surest - 1, surest); }

bool is_sure(int belief) { return belief == surest || belief == -surest - 1; }

int combined(int a, int b) {
  const auto corrected = [](int size) { return int{correction.at(static_cast<std::size_t>(std::min(size, 15)))}; };
  return std::max(std::min(a, b) + corrected(a + b) - corrected(std::abs(a - b)), 0);
}

}  // namespace

void iterate_plainly(const CheckMatrix& matrix, State& state, unsigned lane) {
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    const auto places = matrix.row(row);
    Cell* const messages = state.messages.data() + matrix.ends[row];
    int least = surest, rest = surest;
    bool is_odd = false;
    for (std::size_t i = 0; i < places.size(); ++i) {
      const std::int8_t belief = state.beliefs[places[i]].values[lane];
      const int said = is_sure(belief) ? 0 : messages[i].values[lane] & state.keeps.values[lane];
      const int heard = saturated(belief - said);
      state.heard[i].values[lane] = static_cast<std::int8_t>(heard);
      is_odd ^= heard < 0;
      rest = combined(rest, std::max(least, std::abs(heard)));
      least = std::min(least, std::abs(heard));
    }
    for (std::size_t i = 0; i < places.size(); ++i) {
      const std::int8_t heard = state.heard[i].values[lane];
      const int size = std::min(std::abs(heard) == least ? rest : combined(rest, least), surest_message);
      const int message = is_odd != (heard < 0) ? -size : size;
      state.beliefs[places[i]].values[lane] =
          static_cast<std::int8_t>(saturated(heard + (is_sure(heard) ? 0 : message)));
      messages[i].values[lane] = static_cast<std::int8_t>(message);
    }
  }
}

}  // namespace fast_rows

namespace {

class FastPropagation final : public Propagation {
 public:
  explicit FastPropagation(const CheckMatrix& matrix) : matrix_(matrix), rounded_(matrix.columns) {
    state_.beliefs.resize(matrix.columns);
    state_.messages.resize(matrix.places.size());
    for (std::size_t row = 0; row < matrix.rows(); ++row)
      state_.heard.resize(std::max(state_.heard.size(), matrix.row(row).size()));
  }

  [[nodiscard]] unsigned lanes() const override { return fast_rows::lanes; }

  void load(unsigned lane, std::span<const Soft> values, float scale) override {
    round_values(values, -fast_rows::steps_in_one * scale, fast_rows::surest_input, rounded_.data());
    fast_rows::Cell* belief = state_.beliefs.data();
    for (const std::int16_t value : std::span(rounded_)) (belief++)->values[lane] = static_cast<std::int8_t>(value);
    state_.keeps.values[lane] = 0;
  }

  void set_to_zero(unsigned lane, std::span<const CheckMatrix::Place> places) override {
    for (const std::size_t place : places) state_.beliefs[place].values[lane] = fast_rows::surest;
  }

  void iterate(LaneBits busy, std::span<LaneBits> decisions) override {
    if (!fast_rows::iterate_lanes(matrix_, state_, busy, decisions)) {
      std::ranges::fill(decisions, 0);
      for (unsigned lane = 0; lane < fast_rows::lanes; ++lane) {
        if ((busy >> lane & 1) == 0) continue;
        fast_rows::iterate_plainly(matrix_, state_, lane);
        for (std::size_t at = 0; at < decisions.size(); ++at)
          decisions[at] |= state_.beliefs[at].values[lane] < 0 ? 1U << lane : 0;
      }
    }
    state_.keeps.values.fill(-1);
  }

 private:
  const CheckMatrix& matrix_;
  fast_rows::State state_;
  std::vector<std::int16_t> rounded_;
};

}  // namespace

std::unique_ptr<Propagation> fast_propagation(const CheckMatrix& matrix) {
  return std::make_unique<FastPropagation>(matrix);
}

}  // namespace linklab
