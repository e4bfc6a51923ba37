#pragma once

#include <vector>

#include "linklab/core/line_code.hpp"
#include "linklab/core/stage.hpp"
#include "linklab/link/options.hpp"
#include "linklab/phy/random.hpp"

namespace linklab {

// Inverts the listed bits, and others at random, alone or in bursts, as the channel asks. It serves one burst.
std::unique_ptr<Decoder> make_bit_flipper(const std::vector<std::uint64_t>& listed, const ChannelOptions& channel,
                                          const RandomKey& key);

// Damages some chips and removes others. A two-level chip is inverted; a mark becomes 0, and a 0 becomes +1.
std::unique_ptr<Decoder> make_chip_damager(const std::vector<std::uint64_t>& flips,
                                           const std::vector<std::uint64_t>& drops, Alphabet alphabet);

}  // namespace linklab
