#pragma once

#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "linklab/sweep/point.hpp"
#include "support/links.hpp"

namespace linklab::testing {

inline PointSimulation point_of(const std::string& flags, double ebn0_db, Engine engine, std::uint64_t seed = 1) {
  ChannelOptions channel = channel_options(flags);
  channel.noise = {NoiseLevel::ebn0_db, ebn0_db};
  channel.seed = seed;
  return {bare_options("--samples-per-symbol 12 " + flags), channel, engine};
}

inline double standard_error(const PointResult& result) { return (result.ber_high - result.ber_low) / (2 * 1.96); }

struct ReferenceRate {
  std::string flags, origin;
  double ebn0_db = 0, ber = 0;
  double bit_errors = 0;  // 0 for an exact value
};

// The rows of tests/data/error_rates.tsv from one origin.
inline std::vector<ReferenceRate> reference_rates(const std::string& origin) {
  std::vector<ReferenceRate> rows;
  std::ifstream file(LINKLAB_SOURCE_DIR "/tests/data/error_rates.tsv");
  for (ReferenceRate row;
       std::getline(file, row.flags, '\t') >> row.origin >> row.ebn0_db >> row.ber >> row.bit_errors >> std::ws;) {
    row.flags.erase(0, row.flags.rfind('\n') + 1);  // the comments at the top
    if (row.origin == origin) rows.push_back(row);
  }
  return rows;
}

}  // namespace linklab::testing
