#pragma once

#include "linklab/core/registry.hpp"

namespace linklab {

// Adds every impairment in src/impairment. CMake writes its body.
void add_channel_schemes(Registry& registry);

}  // namespace linklab
