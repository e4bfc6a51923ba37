#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "linklab/core/registry.hpp"

namespace linklab {

struct Identification {
  // Where the levels part from what the code sends.
  struct Difference {
    std::size_t chip = 0;
    std::vector<int> expected;             // all the code's levels
    std::optional<std::size_t> violation;  // the chip at which the decoder first objects
    std::string rule;                      // the one broken there
    std::string explanation;               // all this, in sentences
  };

  std::string line_code;                 // a spec
  Bits bits;                             // as given, or as decoded
  std::optional<Difference> difference;  // nothing for an exact match
};

// Every registered code that needs no table, and the usual stuffed and combined ones.
std::vector<std::string> usual_line_codes(const Registry& registry);

// Tries each spec with every value of the conventions that it leaves open. Returns the exact matches, or else the
// nearest miss alone. Without bits, a match is a code that could have sent the levels, which are -1, 0 and 1.
// Throws UsageError for a bad spec.
std::vector<Identification> identify(const Registry& registry, std::span<const std::string> specs,
                                     std::span<const int> levels, const std::optional<Bits>& bits,
                                     const Files& files = {});

// The same among the usual codes. If none of them matches, any two codes in series that do are returned instead.
std::vector<Identification> identify_among_all(const Registry& registry, std::span<const int> levels,
                                               const std::optional<Bits>& bits);

// Volts of any size, as the nearest of -1, 0 and 1 times the largest.
std::vector<int> nearest_levels(std::span<const float> volts);

}  // namespace linklab
