#pragma once

#include "http/http.hpp"

namespace linklab {

// POST /api/line-lab/encode, /analyze, /decode and /identify: the commands of those names, with their figures.
void add_line_lab_routes(Routes& routes);

}  // namespace linklab
