#pragma once

#include <cstddef>
#include <vector>

#include "linklab/core/line_code.hpp"

namespace linklab {

// The chance of a word, when each bit is a 1 with the chance `p1`.
double word_chance(unsigned word, unsigned bits, double p1);

// For each state of the table, the first one that no input can tell from it.
std::vector<std::size_t> equivalent_states(const CodeTable& table);

// An encoder in the long run, as a Markov chain: equivalent states are merged, and every state reaches every other.
struct Chain {
  struct Transition {
    std::size_t from, to;
    unsigned word;
    double chance;  // once in `from`; never 0
    std::vector<int> levels;
  };

  // Lengths of the walks from a state back to itself are multiples of `length`. A state lies at its `phase`.
  struct Period {
    std::size_t length = 0;
    std::vector<std::size_t> phases;
  };

  enum Unit : std::uint8_t { chips, steps };

  Chain(const CodeTable& table, double p1);  // throws UsageError

  [[nodiscard]] std::size_t size() const { return shares.size(); }
  [[nodiscard]] double share_of(const Transition& transition) const {
    return shares[transition.from] * transition.chance;
  }
  [[nodiscard]] double rate() const { return word_bits / chips_per_transition; }
  [[nodiscard]] double mean_of(int (*of_level)(int)) const;  // over time
  [[nodiscard]] Period period_in(Unit unit) const;

  unsigned word_bits;
  std::vector<std::size_t> table_states;  // which state of the table each stands for
  std::vector<Transition> transitions;    // each state but the first is entered before it is left
  std::vector<double> shares;             // of the transitions that begin in each state
  double chips_per_transition = 0;
};

}  // namespace linklab
