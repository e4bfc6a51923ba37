#include "linklab/link/bare_link.hpp"

#include <gtest/gtest.h>

#include "linklab/link/reception.hpp"
#include "linklab/sweep/runners.hpp"
#include "sweep_support.hpp"
#include "symbol_counter.hpp"

namespace linklab::testing {
namespace {

Counts through_every_stage(const PointSimulation& point, const Energy& energy, Range bursts) {
  Tally tally;
  Transmitter transmitter(point.link());
  Reception reception(
      point.link(), point.channel(),
      {.stream = point.stream(),
       .as_points = true,
       .scores_only = &energy,
       .on_burst = [&](const BurstHeader&, const BurstOutcome& outcome) { tally += outcome.score.tally; }});
  SymbolCounter symbols(point, reception.receiver());
  send_bursts(point, bursts, transmitter, reception,
              {.as_points = true, .on_burst = [&](const BurstHeader&) { symbols.expect(transmitter.chips()); }});
  return symbols.take_counts(tally);
}

std::vector<std::string> specs_of(SchemeKind kind) {
  std::vector<std::string> specs = {"none"};
  for (const SchemeInfo* scheme : builtin_registry().schemes()) {
    for (const Example& example : scheme->examples) {
      if (scheme->kind == kind) specs.push_back(example.spec);
    }
  }
  return specs;
}

TEST(BareLink, CountsWhatTheWholeChainCountsAcrossTheRegistry) {
  std::vector<std::string> links = {"--modulation qpsk --iq --pulse rrc", "--modulation 16qam --pulse rrc --edc golay"};
  for (const std::string& modulation : specs_of(SchemeKind::modulation)) {
    for (const char* edc : {"none", "conv:rate=3/4"}) links.push_back("--modulation " + modulation + " --edc " + edc);
  }
  for (const std::string& edc : specs_of(SchemeKind::corrector)) {
    for (const char* modulation : {"bpsk", "8psk"}) links.push_back("--edc " + edc + " --modulation " + modulation);
  }
  for (const std::string& link : std::vector(links)) links.push_back(link + " --fading rayleigh");
  for (const char* path : {"--fading rician:k=2:block=7", "--fading rayleigh:doppler=0.01", "--phase 40",
                           "--phase-noise 3 --fading rayleigh"})
    links.push_back(std::string("--modulation 16qam --edc conv ") + path);
  std::size_t compared = 0;
  for (const std::string& flags : links) {
    const PointSimulation point = point_of(flags + " --max-payload 5 --samples-per-symbol 36", 3, Engine::automatic);
    if (point.engine() != Engine::symbol || !BareLink::fits(point.link(), point.channel())) continue;
    const Energy energy = link_energy(point.link());
    const Counts bare = make_counting_runner(point, energy)->run({3, 60}),
                 whole = through_every_stage(point, energy, {3, 60});
    EXPECT_TRUE(bare.tally == whole.tally) << flags;
    if (!symbols_are_raw_bits(point)) {
      EXPECT_EQ(std::pair(bare.symbols, bare.symbol_errors), std::pair(whole.symbols, whole.symbol_errors)) << flags;
    }
    EXPECT_GT(bare.tally.raw_bit_errors, 0U) << flags;
    ++compared;
  }
  EXPECT_GT(compared, 120U);
}

}  // namespace
}  // namespace linklab::testing
