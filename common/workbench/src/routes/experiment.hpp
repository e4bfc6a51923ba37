#pragma once

#include "http/http.hpp"

namespace linklab {

// POST /api/experiment starts a sweep, and POST /api/experiment/stop stops it. GET /api/experiment and
// /api/experiment/csv give what it has found so far. Destroying the routes stops every sweep.
void add_experiment_routes(Routes& routes);

}  // namespace linklab
