#include "preamble.hpp"

#include "linklab/link/limits.hpp"

namespace linklab::preamble {
namespace {

constexpr std::size_t alternating = 33, word = 63, tail_size = 4;

Bits alternation(std::size_t size) {
  Bits bits(size);
  for (std::size_t i = 0; i < size; ++i) bits[i] = i % 2;
  return bits;
}

}  // namespace

const Bits& lead() {
  static const Bits bits = [] {
    Bits all = alternation(alternating);
    // A sequence of maximal length, which is unlike itself at any other shift.
    append(all, Bits{1, 0, 1, 1, 0, 0});
    while (all.size() < alternating + word) all.push_back(all[all.size() - 5] ^ all[all.size() - 6]);
    return all;
  }();
  return bits;
}

const Bits& tail() {
  static const Bits bits = alternation(tail_size);
  return bits;
}

std::size_t search_span() { return lead().size() + limits::delay_symbols + 16; }

// Swapped wires turn the word over, so either sign counts. The first clear match wins, since data may mimic the word.
std::size_t find_start(std::span<const float> levels) {
  const auto pattern = std::span(lead()).last(word);
  std::size_t best = std::min(lead().size(), levels.size());
  double best_match = 0;
  for (std::size_t end = word; end <= std::min(levels.size(), search_span()); ++end) {
    double along = 0, energy = 1e-30;
    for (std::size_t i = 0; i < word; ++i) {
      const double level = levels[end - word + i];
      along += to_soft(pattern[i] != 0) * level;
      energy += level * level;
    }
    const double match = along * along / (energy * word);
    if (match > best_match) best = end;
    best_match = std::max(best_match, match);
    if (match > 0.6) break;
  }
  return best;
}

}  // namespace linklab::preamble
