#pragma once

#include "linklab/core/working.hpp"
#include "power_runs.hpp"

namespace linklab {

// Finds where a word of a BCH or Reed-Solomon code is wrong. The code's roots are beta^first, beta^(first + 1) and so
// on, with beta = alpha^step. An error at the place p, counted from the word's end, has the locator beta^p.
class ErrorLocator {
 public:
  using Element = Galois::Element;

  struct Roots {
    unsigned first, step, count;
    bool binary = false;  // of a binary code whose first root is beta, so that every other step can be left out
  };

  ErrorLocator(const Galois& field, Roots roots) : field_(field), roots_(roots), runs_(field) {}

  // The syndromes are the word's values at the roots. False if no few errors, within `length` places, explain them.
  bool find(std::span<const Element> syndromes, std::size_t length);

  [[nodiscard]] std::span<const unsigned> places() const { return places_; }

  // What the errors added at those places, by Forney's formula.
  std::span<const Element> values(std::span<const Element> syndromes);

  // The syndromes and, if it has found them, the places.
  void show(std::span<const Element> syndromes, bool found, Working& working) const;

 private:
  unsigned find_polynomial(std::span<const Element> syndromes);
  void find_places(unsigned errors, std::size_t length);

  const Galois& field_;
  Roots roots_;
  PowerRuns runs_;
  Galois::Polynomial locator_, earlier_, spare_, values_;
  std::vector<unsigned> places_;
};

}  // namespace linklab
