// Sweeps the impairments that test_install.py adds, and prints what their stored results hold.
#include <iostream>
#include <linklab/sweep.hpp>

int main() {
  using namespace linklab;
  for (const Settings& channel : {Settings{{"clip", "0.25,0.5"}}, Settings{{"swap", "true"}}}) {
    const Grid grid(overlay({{"sigma", "5"}, {"max-errors", "0"}, {"max-bits", "1e5"}}, channel), 1);
    for (std::size_t point = 0; point < grid.size(); ++point) {
      const std::string row = csv_row(grid.record(point, run_point(grid.simulation(point), grid.rule())));
      const Record stored = read_results("results", csv_header() + row).at(0);
      std::cout << stored.level << ' ' << stored.level_value().value_or(0) << ' ' << stored.engine << ' ' << stored.ber
                << '\n';
    }
  }
}
