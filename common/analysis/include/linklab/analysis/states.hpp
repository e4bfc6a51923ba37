#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "linklab/core/line_code.hpp"

namespace linklab {

// A code's finite-state transition diagram, with equivalent states merged, and none that only the start visits.
struct CodeStates {
  struct State {
    std::string label;       // unique: "1/10" for a one-bit code, "RD-" for a block code
    double probability = 0;  // in the long run
  };
  struct Transition {
    std::size_t from = 0, to = 0;
    std::string input;  // a bit, or for a block code a count such as "122 words"
    double probability = 0;
  };

  std::vector<State> states;
  std::vector<Transition> transitions;
};

CodeStates code_states(const LineCode& code, double p1);

}  // namespace linklab
