#pragma once

#include <memory>
#include <span>
#include <vector>

#include "linklab/core/tap.hpp"
#include "linklab/link/burst.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// The chain from a message down to samples, one burst at a time.
class Transmitter {
 public:
  static constexpr std::size_t default_block = 16384;  // samples; a block stays in the cache

  explicit Transmitter(const Link& link, Tap* tap = nullptr);
  ~Transmitter();

  // Encodes up to link.burst_payload_bits() of a message, as far as the chips. Throws UsageError.
  // The results of this and the next two calls last until the next burst.
  const BurstHeader& begin_burst(std::uint64_t index, std::span<const Bit> message);

  [[nodiscard]] std::span<const Bit> line_bits() const;  // what the line code was given
  [[nodiscard]] std::span<const Bit> chips() const;

  // Replaces `block` with the burst's next whole symbols: at most `max_samples`, but at least one symbol.
  // Returns false once the burst is over.
  bool next_samples(std::vector<float>& block, std::size_t max_samples = default_block);

  // The same without the carriers: the coordinates of the next symbols.
  bool next_points(std::vector<float>& points, std::size_t max_symbols);

 private:
  struct Chain;
  std::unique_ptr<Chain> chain_;
};

}  // namespace linklab
