#pragma once

#include <span>
#include <string>

#include "linklab/figure/figure.hpp"
#include "linklab/sweep/results.hpp"

namespace linklab {

// What one link of a sweep needs for a bit error rate.
struct NeededEbN0 {
  std::string link;
  double rate = 0;                // information bits in each real dimension
  std::optional<double> ebn0_db;  // missing unless two points that have errors lie on either side
  double shannon_ebn0_db = 0;
};

// Between its two points, a curve is taken as straight on a log axis. Throws UsageError if no link gets there.
std::vector<NeededEbN0> needed_ebn0(std::span<const Record> records, double ber);

// Each link's rate against that Eb/N0, under Shannon's limit.
figure::Figure needed_ebn0_figure(std::span<const NeededEbN0> links, double ber, const std::string& title);

}  // namespace linklab
