#pragma once

#include <array>

#include "propagation.hpp"

// The fast decoder's numbers. Each is ln(P(0)/P(1)) in quarters, so that its sign bit is the bit that it leans to.
//
// Two sizes a and b combine exactly to min(a, b) + c(a + b) - c(|a - b|), with c(d) = ln(1 + e^-d), which a table
// holds. A row combines all but its least sure bit, and tells that bit the result. The others, which matter less, all
// get the combination of the whole row. This is the A-Min* rule of Jones, Vallés, Smith and Villasenor.
//
// A belief that reaches the end of its range stays there. It no longer is the sum of its messages, and taking one off
// again could turn a sure bit round.
namespace linklab::fast_rows {

constexpr unsigned lanes = 32;
constexpr int steps_in_one = 4, surest_input = 40, surest_message = 47, surest = 127;
alignas(16) constexpr std::array<std::uint8_t, 16> correction = {3, 2, 2, 2, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0};

struct alignas(lanes) Cell {
  std::array<std::int8_t, lanes> values;
};

struct State {
  std::vector<Cell> beliefs;   // for each bit: its input, and what every row said last
  std::vector<Cell> messages;  // for each 1 of the matrix
  std::vector<Cell> heard;     // for each bit of the current row: its belief, less what this row said
  Cell keeps{};                // all ones where the messages are the lane's own, and 0 where a word has just begun
};

// A turn of each row in one lane. The vector kernel gives the same numbers.
void iterate_plainly(const CheckMatrix& matrix, State& state, unsigned lane);

// The same for all lanes, with the beliefs' sign bits. Returns false where there are no vectors.
bool iterate_lanes(const CheckMatrix& matrix, State& state, LaneBits busy, std::span<LaneBits> decisions);

}  // namespace linklab::fast_rows
