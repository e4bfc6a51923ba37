#include "chain.hpp"

#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include "linklab/core/errors.hpp"

namespace linklab {
namespace {

// Nearer to 0 or 1, a spectrum's peaks are too narrow to integrate.
constexpr double least_chance = 1e-6;

using Successors = std::vector<std::vector<std::size_t>>;

// Breadth first, beginning with `start`.
std::vector<std::size_t> reachable(const Successors& successors, std::size_t start) {
  std::vector<std::size_t> found = {start};
  std::vector<bool> seen(successors.size());
  seen[start] = true;
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const std::size_t next : successors[found[i]]) {
      if (!seen[next]) found.push_back(next);
      seen[next] = true;
    }
  }
  return found;
}

// The state that reaches the fewest others lies in a set that is never left.
std::vector<std::size_t> lasting_states(const Successors& successors) {
  std::vector<std::size_t> fewest = reachable(successors, 0);
  for (const std::size_t state : reachable(successors, 0)) {
    std::vector<std::size_t> found = reachable(successors, state);
    if (found.size() < fewest.size()) fewest = std::move(found);
  }
  return fewest;
}

// The elimination of Grassmann, Taksar and Heyman. It never subtracts, so rare transitions keep their precision.
std::vector<double> long_run_shares(const std::vector<Chain::Transition>& transitions, std::size_t size) {
  std::vector<std::vector<double>> chance(size, std::vector<double>(size));
  for (const Chain::Transition& transition : transitions) chance[transition.from][transition.to] += transition.chance;
  for (std::size_t last = size; last-- > 1;) {
    const double leaving = std::accumulate(chance[last].data(), chance[last].data() + last, 0.0);
    for (std::size_t from = 0; from < last; ++from) {
      const double via = chance[from][last] /= leaving;
      for (std::size_t to = 0; to < last && via > 0; ++to) chance[from][to] += via * chance[last][to];
    }
  }
  std::vector<double> shares = {1};
  for (std::size_t to = 1; to < size; ++to) {
    double share = 0;
    for (std::size_t from = 0; from < to; ++from) share += shares[from] * chance[from][to];
    shares.push_back(share);
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= total;
  return shares;
}

}  // namespace

double word_chance(unsigned word, unsigned bits, double p1) {
  const int ones = std::popcount(word);
  return std::pow(p1, ones) * std::pow(1 - p1, static_cast<int>(bits) - ones);
}

std::vector<std::size_t> equivalent_states(const CodeTable& table) {
  std::vector<std::size_t> groups(table.states());
  while (true) {
    std::map<std::vector<std::pair<Bits, std::size_t>>, std::size_t> first_with;
    std::vector<std::size_t> finer;
    for (std::size_t state = 0; state < table.states(); ++state) {
      std::vector<std::pair<Bits, std::size_t>> behaviour;
      for (unsigned word = 0; word < 1U << table.word_bits(); ++word) {
        behaviour.emplace_back(table.at(state, word).values, groups[table.at(state, word).next]);
      }
      finer.push_back(first_with.try_emplace(std::move(behaviour), state).first->second);
    }
    if (finer == groups) return groups;
    groups = std::move(finer);
  }
}

Chain::Chain(const CodeTable& table, double p1) : word_bits(table.word_bits()) {
  if (p1 != 0 && p1 != 1 && !(p1 >= least_chance && p1 <= 1 - least_chance)) {
    throw UsageError("the chance of a 1 must be 0, 1, or from 0.000001 to 0.999999");
  }
  std::vector<unsigned> words;
  for (unsigned word = 0; word < 1U << word_bits; ++word) {
    if (word_chance(word, word_bits, p1) > 0) words.push_back(word);
  }
  const std::vector<std::size_t> merged = equivalent_states(table);
  Successors successors(table.states());
  for (std::size_t state = 0; state < table.states(); ++state) {
    for (const unsigned word : words) successors[state].push_back(merged[table.at(state, word).next]);
  }

  table_states = lasting_states(successors);
  std::vector<std::size_t> number(table.states());
  for (std::size_t i = 0; i < table_states.size(); ++i) number[table_states[i]] = i;
  for (const std::size_t state : table_states) {
    for (const unsigned word : words) {
      const CodeTable::Entry& entry = table.at(state, word);
      transitions.push_back({number[state], number[merged[entry.next]], word, word_chance(word, word_bits, p1),
                             to_levels(entry.values, table.alphabet())});
    }
  }
  shares = long_run_shares(transitions, table_states.size());
  for (const Transition& transition : transitions)
    chips_per_transition += share_of(transition) * static_cast<double>(transition.levels.size());
  // Most codes have a whole number, which rounding in the sum should not spoil.
  if (std::abs(chips_per_transition - std::round(chips_per_transition)) < 1e-12)
    chips_per_transition = std::round(chips_per_transition);
}

double Chain::mean_of(int (*of_level)(int)) const {
  double sum = 0;
  for (const Transition& transition : transitions) {
    for (const int level : transition.levels) sum += share_of(transition) * of_level(level);
  }
  return sum / chips_per_transition;
}

Chain::Period Chain::period_in(Unit unit) const {
  std::vector<std::size_t> distance = {0};
  std::int64_t period = 0;
  for (const Transition& transition : transitions) {
    const std::size_t reached = distance[transition.from] + (unit == chips ? transition.levels.size() : 1);
    if (transition.to == distance.size()) distance.push_back(reached);
    period = std::gcd(period, static_cast<std::int64_t>(reached) - static_cast<std::int64_t>(distance[transition.to]));
  }
  if (period == 0) throw UsageError("the line code never sends a chip");
  for (std::size_t& phase : distance) phase %= static_cast<std::size_t>(period);
  return {static_cast<std::size_t>(period), distance};
}

}  // namespace linklab
