#pragma once

#include "linklab/core/parameters.hpp"

// The parameters that whole families of line codes take.
namespace linklab {

inline Parameter levels_parameter(Alphabet usual = Alphabet::polar) {
  return choice_parameter("levels", usual == Alphabet::polar ? "polar" : "unipolar", {"polar", "unipolar"},
                          "Low and high are -1 and +1, or 0 and 1.");
}

inline Alphabet two_levels(const Args& args) {
  return args.text("levels") == "polar" ? Alphabet::polar : Alphabet::unipolar;
}

inline Parameter first_parameter() {
  return choice_parameter("first", "pos", {"pos", "neg"}, "The sign that a 1 would have at the start.");
}

inline Parameter rz_parameter() { return flag_parameter("rz", false, "Half-width pulses."); }

}  // namespace linklab
