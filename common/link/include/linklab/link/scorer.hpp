#pragma once

#include <cstdint>
#include <vector>

#include "linklab/link/burst.hpp"
#include "linklab/link/decoded.hpp"
#include "linklab/link/link.hpp"
#include "linklab/link/report.hpp"

namespace linklab {

// A frame's status, now that the truth is known.
enum class Verdict : std::uint8_t { ok, corrected, undetected, rejected };

struct Score {
  Tally tally;
  std::vector<Verdict> verdicts;  // one for each of Decoded::frames
};

// Compares what was decoded with what was sent. It reuses the memory of `score`.
void score_burst(const Link& link, const BurstHeader& sent, const Decoded& decoded, Score& score);

}  // namespace linklab
