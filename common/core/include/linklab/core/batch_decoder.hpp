#pragma once

#include "linklab/core/stage.hpp"

namespace linklab {

// Decodes several bursts at a time, so that their codewords can fill its vector lanes.
// Each burst gets the values and the marks that the corrector's decoder() would give it.
class BatchDecoder {
 public:
  struct Burst {
    std::vector<Soft> in, out;
    Marks marks;
  };

  virtual ~BatchDecoder() = default;
  [[nodiscard]] virtual std::size_t width() const = 0;  // how many coded bits it would like at once
  virtual void decode(std::span<Burst> bursts) = 0;     // adds to `out` and `marks`
};

}  // namespace linklab
