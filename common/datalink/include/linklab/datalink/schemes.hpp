#pragma once

#include "linklab/core/registry.hpp"

namespace linklab {

// Adds every scheme in this library's scheme folders. CMake writes its body.
void add_datalink_schemes(Registry& registry);

}  // namespace linklab
