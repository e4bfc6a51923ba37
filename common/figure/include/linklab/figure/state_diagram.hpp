#pragma once

#include <string>
#include <vector>

#include "linklab/figure/figure.hpp"

namespace linklab::figure {

// Edges with the same two ends share one arrow, and their labels are joined.
struct StateDiagram {
  struct Edge {
    std::size_t from = 0, to = 0;  // places in `states`
    std::string label;
  };

  std::string title = {}, note = {};
  std::vector<std::string> states;
  std::vector<Edge> edges;
};

constexpr std::size_t max_drawn_states = 32;

// The states stand on a ring, in an order that keeps edges short. Up to 16 are easy to read.
// Throws a UsageError, which points to Graphviz, above max_drawn_states.
Panel state_diagram_panel(StateDiagram diagram);

// Graphviz text, for any number of states.
std::string to_graphviz(const StateDiagram& diagram);

}  // namespace linklab::figure
