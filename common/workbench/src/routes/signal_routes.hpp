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

}  // namespace linklab
