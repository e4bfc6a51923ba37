#pragma once

#include <string>
#include <vector>

namespace linklab::simd {

// The instruction set that the kernels use: the best one, unless LINKLAB_SIMD names another.
// Throws UsageError if this processor lacks that one.
std::string current();

// Those that this processor has, best first. The last is "scalar".
std::vector<std::string> available();

// Switches the kernels of the whole process. No other thread may be running one.
void use(const std::string& name);

}  // namespace linklab::simd
