#pragma once

#include <span>
#include <string>

#include "linklab/sweep/results.hpp"

namespace linklab {

constexpr std::size_t max_results_bytes = std::size_t{64} << 20;

// Release 1.0 saved a ber_theory for some links on which it is not exact. This removes those, with a warning.
void drop_inexact_theory(const std::string& path, std::span<Record> records);

}  // namespace linklab
