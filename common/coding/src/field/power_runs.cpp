#include "power_runs.hpp"

#include <numeric>

namespace linklab {

void PowerRuns::add(unsigned first, unsigned step, std::span<Galois::Element> values) {
  const unsigned order = field_.order();
  if (order > largest_tabled || values.size() < 8) {
    for (Galois::Element& value : values) {
      value ^= field_.from_logs(first, 0);
      first = std::min(first + step, first + step - order);  // the second wraps round unless it is the right one
    }
    return;
  }
  tables_.resize(order);
  Table& table = tables_[step];
  if (table.starts.empty()) fill(table, step);
  const Galois::Element* const run = &table.powers[table.starts[first]];
  for (std::size_t i = 0; i < values.size(); ++i) values[i] ^= run[i];
}

// A step that shares a factor with the order visits only some exponents, so it has several cycles.
void PowerRuns::fill(Table& table, unsigned step) const {
  const unsigned order = field_.order(), cycles = std::gcd(step, order), period = order / cycles;
  table.starts.resize(order);
  for (unsigned cycle = 0; cycle < cycles; ++cycle) {
    for (unsigned i = 0, exponent = cycle; i < period + order; ++i, exponent = (exponent + step) % order) {
      if (i < period) table.starts[exponent] = static_cast<std::uint32_t>(table.powers.size());
      table.powers.push_back(field_.from_logs(exponent, 0));
    }
  }
}

}  // namespace linklab
