#pragma once

#include "linklab/link/option_table.hpp"

namespace linklab {

// What a sweep takes beside the link and channel options: the engine and the stop rule.
std::span<const OptionSpec> sweep_option_table();

// Whether a sweep takes a list or a range for this channel option.
inline bool is_sweepable(const OptionSpec& option) { return option.is_number() && option.group != OptionSpec::seed; }

// A noise level or the flip rate. A Record has a member for each, and one value of either makes a sweep.
inline bool is_level(const OptionSpec& option) {
  return option.group == OptionSpec::noise || option.name == "flip-rate";
}

// The link or channel option whose values a result column holds; null if there is none.
const OptionSpec* option_of_column(std::string_view column);

}  // namespace linklab
