#pragma once

#include <span>
#include <string>

#include "linklab/report/line_code_figures.hpp"

namespace linklab {

// What `linklab analyze` prints, in whole lines.
std::string analyses_text(std::span<const AnalysedCode> codes, bool with_densities, bool with_tables);

}  // namespace linklab
