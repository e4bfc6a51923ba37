#pragma once

#include "galois.hpp"

namespace linklab {

// One term of a polynomial, at a run of points that are powers of each other. That is all the work of finding
// syndromes, and of Chien's search. In a small field such a run is a stretch of a table, which vector instructions can
// add.
class PowerRuns {
 public:
  explicit PowerRuns(const Galois& field) : field_(field) {}

  // Adds alpha^first, alpha^(first + step) and so on to the values. Both exponents, and the count, are within order().
  void add(unsigned first, unsigned step, std::span<Galois::Element> values);

 private:
  static constexpr unsigned largest_tabled = 255;

  struct Table {
    std::vector<Galois::Element> powers;
    std::vector<std::uint32_t> starts;  // where each exponent stands among them, with a whole run after it
  };

  void fill(Table& table, unsigned step) const;

  const Galois& field_;
  std::vector<Table> tables_;  // by their step; each is filled when it is first needed
};

}  // namespace linklab
