#include <set>
#include <tuple>

#include "linklab/analysis/analysis.hpp"

namespace linklab {
namespace {

// Where an input leaves the encoder and the line.
struct RunPlace {
  std::size_t state = 0;
  int level = 0;
  std::size_t run = 0;
  std::size_t before = 0;  // the place that it came from
  unsigned word = 0;

  // Returns the longest run on the way.
  std::size_t send(const Bits& values, Alphabet alphabet) {
    std::size_t longest = 0;
    for (const int next : to_levels(values, alphabet)) {
      run = next == level ? run + 1 : 1;
      level = next;
      longest = std::max(longest, run);
    }
    return longest;
  }
};

Bits input_to(const std::vector<RunPlace>& places, RunPlace place, unsigned word_bits) {
  std::vector<unsigned> words = {place.word};
  for (; place.before != 0; place = places[place.before]) words.push_back(places[place.before].word);
  Bits input;
  for (; !words.empty(); words.pop_back()) append_word(input, words.back(), word_bits);
  return input;
}

// A longer run than this has met some state twice, so it can go round again.
std::size_t endless_run(const CodeTable& table) {
  std::size_t longest_step = 0;
  for (std::size_t state = 0; state < table.states(); ++state) {
    longest_step = std::max(longest_step, table.tail(state).size());
    for (unsigned word = 0; word < 1U << table.word_bits(); ++word) {
      longest_step = std::max(longest_step, table.at(state, word).values.size());
    }
  }
  return (table.states() + 2) * longest_step;
}

}  // namespace

// Breadth first, so the first input to reach a length is a shortest one.
std::optional<LongestRun> longest_run(const LineCode& code) {
  const CodeTable& table = code.table();
  const std::size_t endless = endless_run(table);
  LongestRun best;
  std::vector<RunPlace> places(1);
  std::set<std::tuple<std::size_t, int, std::size_t>> seen;
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (unsigned word = 0; word < 1U << table.word_bits(); ++word) {
      const CodeTable::Entry& entry = table.at(places[i].state, word);
      RunPlace place{entry.next, places[i].level, places[i].run, i, word};
      const std::size_t within = place.send(entry.values, table.alphabet());
      const std::size_t run = std::max(within, RunPlace(place).send(table.tail(place.state), table.alphabet()));
      if (run > endless) return std::nullopt;
      if (run > best.chips) best = {run, input_to(places, place, table.word_bits())};
      if (seen.emplace(place.state, place.level, place.run).second) places.push_back(place);
    }
  }
  return best;
}

}  // namespace linklab
