#pragma once

#include "http/http.hpp"
#include "scene/scene.hpp"

namespace linklab {

// The Physical tab's routes. Each takes a scene's `id` and `burst`, and a `side`: tx or rx.
//   GET /api/signal          the time base, the constellation, the eye and the spectrum
//   GET /api/signal/window   the chips and samples between the symbols `from` and `to`, for a plot `columns` wide
//   GET /api/figure          the figure to download, in a `format`: svg, png or pdf
// page/signal/signal.js describes the replies.
void add_signal_routes(Routes& routes, Scenes& scenes);

// POST /api/line-lab/encode, /analyze, /decode and /identify: the commands of those names, with their figures.
void add_line_lab_routes(Routes& routes);

// POST /api/experiment starts a sweep, and POST /api/experiment/stop stops it. GET /api/experiment and
// /api/experiment/csv give what it has found so far. Destroying the routes stops every sweep.
void add_experiment_routes(Routes& routes);

}  // namespace linklab
