#pragma once

#include "linklab/core/parameters.hpp"

// The parameters that whole families of line codes take.
namespace linklab {

inline Parameter levels_parameter(Alphabet usual = Alphabet::polar) {
  return convention(choice_parameter("levels", usual == Alphabet::polar ? "polar" : "unipolar", {"polar", "unipolar"},
                                     "Low and high are -1 and +1, or 0 and 1."));
}

inline Alphabet two_levels(const Args& args) {
  return args.text("levels") == "polar" ? Alphabet::polar : Alphabet::unipolar;
}

inline Parameter one_parameter() {
  return convention(choice_parameter("one", "high", {"high", "low"}, "The level of a 1."));
}

inline Parameter start_parameter(const char* usual = "low") {
  return convention(choice_parameter("start", usual, {"low", "high"}, "The level before the first bit."));
}

// -1 or +1.
inline int start_level(const Args& args) { return args.text("start") == "high" ? 1 : -1; }

inline Parameter first_parameter() {
  return convention(choice_parameter("first", "pos", {"pos", "neg"}, "The sign that a 1 would have at the start."));
}

inline int first_sign(const Args& args) { return args.text("first") == "pos" ? 1 : -1; }

inline Parameter rz_parameter() { return convention(flag_parameter("rz", false, "Half-width pulses.")); }

}  // namespace linklab
