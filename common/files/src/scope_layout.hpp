#pragma once

#include <cstdint>
#include <string>

#include "formats.hpp"

namespace linklab {

// Where an oscilloscope's CSV keeps its numbers. Makers agree on no header, so the first row of numbers decides.
struct ScopeLayout {
  std::uint64_t title_lines = 0;  // all that comes before the first row
  char separator = ',';
  std::vector<std::string> header;  // one for TableReader, which calls the two columns "time" and "volts"
  double time_unit = 1, time_origin = 0, volt_unit = 1;
};

ScopeLayout find_scope_layout(const std::string& path, const ChannelChoice& channel);

}  // namespace linklab
