#pragma once

// The header of linklab::sweep: error rates over a grid of links and noise levels. See docs/library.md.

#include "linklab/link.hpp"
#include "linklab/sweep/grid.hpp"
#include "linklab/sweep/point.hpp"
#include "linklab/sweep/results.hpp"
