#pragma once

// The header of linklab::analysis: a line code's states, spectrum and figures of merit. See docs/library.md.

#include "linklab/analysis/analysis.hpp"
#include "linklab/analysis/spectrum.hpp"
#include "linklab/analysis/states.hpp"
#include "linklab/link.hpp"
