#include "linklab/sweep/option_table.hpp"

#include "linklab/sweep/grid.hpp"

namespace linklab {

std::span<const OptionSpec> sweep_option_table() {
  static const auto table = [] {
    std::vector<OptionSpec> rows = {
        {.name = "engine",
         .type = OptionSpec::choice,
         .placeholder = "NAME",
         .choices = {"auto", "waveform", "symbol", "rare"},
         .default_value = std::string("auto"),
         .help = "waveform, symbol or rare. auto is symbol where that is the same as waveform."},
        {.name = "max-errors",
         .type = OptionSpec::whole,
         .placeholder = "N",
         .max = 1e18,
         .default_value = StopRule().max_errors,
         .help = "End a point at this many frame errors; 0 is no limit."},
        {.name = "max-bits",
         .type = OptionSpec::whole,
         .placeholder = "N",
         .max = 1e18,
         .help = "End a point at this many bits, such as 1e9; 0 is no limit. By default, some seconds' worth."},
        {.name = "max-seconds",
         .placeholder = "S",
         .max = 1e9,
         .help = "End a point after this long. Its counts then cannot be reproduced."},
        {.name = "precision",
         .placeholder = "SHARE",
         .min = 1e-4,
         .max = 1,
         .default_value = StopRule().precision,
         .help = "The rare engine ends a point once its 95% interval is this close to the estimate."}};
    for (OptionSpec& row : rows) row.group = OptionSpec::experiment;
    return rows;
  }();
  return table;
}

std::vector<OptionInfo> sweep_option_list() { return option_list(sweep_option_table()); }

const OptionSpec* option_of_column(std::string_view column) {
  for (const auto table : {link_option_table(), channel_option_table()}) {
    if (const auto found = std::ranges::find(table, column, &OptionSpec::column); found != table.end()) return &*found;
  }
  return nullptr;
}

}  // namespace linklab
