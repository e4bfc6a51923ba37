// An impairment of the received symbols, which test_install.py adds to a copy of the source.
#include "linklab/core/impairment.hpp"

namespace linklab {

void add_swapped_symbols(Registry& registry) {
  registry.add(Impairment{
      .name = "swapped-symbols",
      .options = {{.name = "swap", .type = OptionSpec::flag, .help = "Changes the sign of each received point."}},
      .domain = Impairment::symbols,
      .keeps = [](const Impairment::Values&) { return Impairment::symbol_engine; },
      .stage = [](const auto&, const auto&) { return each_value([](float value) { return -value; }); },
  });
}

}  // namespace linklab
