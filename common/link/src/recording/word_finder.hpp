#pragma once

#include <memory>

#include "linklab/core/line_code.hpp"

namespace linklab {

// A stage that drops chips so that a signal with no known start falls into the code's words. It marks each as a slip.
// Null where every chip is a word.
std::unique_ptr<Decoder> make_word_finder(const LineCode& code);

}  // namespace linklab
