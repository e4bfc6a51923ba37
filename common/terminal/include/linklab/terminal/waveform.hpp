#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "linklab/core/line_code.hpp"
#include "linklab/terminal/line.hpp"

namespace linklab::view {

// The volts of a waveform's rows, from the top: "+1", " 0", "-1".
std::vector<std::string> level_labels(Alphabet alphabet);

// Chips as a square wave of box characters, with a row for each level. Each chip's first column holds its edge.
// A wave drawn in pieces joins up if each is told the level `before` it.
std::vector<Line> draw_levels(std::span<const int> levels, Alphabet alphabet, std::size_t columns_per_chip,
                              std::optional<int> before = {}, Ink ink = Ink::signal);

// Samples as a curve of Braille dots, from +peak at the top to -peak at the bottom.
std::vector<Line> draw_samples(std::span<const float> samples, float peak, std::size_t columns, std::size_t rows);

}  // namespace linklab::view
