#pragma once

#include "linklab/figure/chart.hpp"
#include "scene/scene.hpp"

namespace linklab {

// For each corrector that iterates and had work in this burst: each codeword's wrong bits, iteration by iteration.
std::vector<figure::Chart> iteration_charts(const Scene& scene);

}  // namespace linklab
