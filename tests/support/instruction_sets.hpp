#pragma once

#include <string>

#include "linklab/phy/simd.hpp"

namespace linklab::testing {

// Calls `action` with the name of each instruction set that this processor has, while it is in use.
// The last is the plain one. Afterwards the usual set is in use again.
void on_each_instruction_set(const auto& action) {
  const std::string usual = simd::current();
  for (const std::string& name : simd::available()) {
    simd::use(name);
    action(name);
  }
  simd::use(usual);
}

}  // namespace linklab::testing
