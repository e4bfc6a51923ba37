#include <gtest/gtest.h>

#include <barrier>
#include <cmath>
#include <future>

#include "unit/sweep/sweep_support.hpp"

namespace linklab::testing {
namespace {

// Threads that stand for processes.
class ThreadCluster final : public Cluster {
 public:
  struct Shared {
    std::vector<std::vector<std::byte>> parts;
    std::barrier<> barrier{static_cast<std::ptrdiff_t>(parts.size())};
  };

  ThreadCluster(Shared& shared, unsigned rank) : shared_(shared), rank_(rank) {}
  [[nodiscard]] unsigned rank() const override { return rank_; }
  [[nodiscard]] unsigned size() const override { return static_cast<unsigned>(shared_.parts.size()); }

  std::vector<std::byte> all_gather(std::span<const std::byte> mine) override {
    shared_.parts[rank_].assign(mine.begin(), mine.end());
    shared_.barrier.arrive_and_wait();
    std::vector<std::byte> all;
    for (const auto& part : shared_.parts) append(all, part);
    shared_.barrier.arrive_and_wait();
    return all;
  }

 private:
  Shared& shared_;
  unsigned rank_;
};

TEST(RunPoint, GivesTheSameCountsOnAnyThreadsAndProcesses) {
  for (const Engine engine : {Engine::symbol, Engine::waveform, Engine::rare}) {
    const PointSimulation point = point_of("--modulation qpsk --edc hamming:r=3", 8, engine);
    const StopRule rule{.max_errors = 60, .precision = 0.05};
    const PointResult alone = run_point(point, rule);
    ThreadCluster::Shared shared{std::vector<std::vector<std::byte>>(3)};
    std::vector<std::future<PointResult>> results;
    for (unsigned rank = 0; rank < 3; ++rank) {
      results.push_back(std::async(std::launch::async, [&, rank] {
        ThreadCluster cluster(shared, rank);
        return run_point(point, rule, {.threads = rank + 1, .cluster = &cluster});
      }));
    }
    results.push_back(std::async([&] { return run_point(point, rule, {.threads = 5}); }));
    for (auto& pending : results) {
      const PointResult result = pending.get();
      EXPECT_EQ(result.tally, alone.tally) << engine_name(engine);
      EXPECT_EQ(result.ber, alone.ber) << engine_name(engine);
    }
  }
}

TEST(RunPoint, StopsAtTheVeryBurstThatMeetsItsRule) {
  const PointSimulation point = point_of("--modulation bpsk", 8, Engine::symbol);
  const Tally by_errors = run_point(point, {.max_errors = 77}, {.threads = 2}).tally;
  EXPECT_EQ(by_errors.frames_lost(), 77U);
  EXPECT_EQ(run_point(point, {.max_errors = 0, .max_bits = by_errors.bits - 1024}).tally.frames_lost(), 76U);
  EXPECT_EQ(run_point(point, {.max_errors = 0, .max_bits = 1025}).tally.bits, 2048U);
}

TEST(RunPoint, EndsWhenTimeIsUpOrTheCallerSaysSo) {
  const PointSimulation point = point_of("--modulation bpsk", 20, Engine::symbol);
  EXPECT_FALSE(run_point(point, {.max_bits = 0, .max_seconds = 0.02}).cut_short);
  EXPECT_TRUE(
      run_point(point, {.max_bits = 0}, {.on_progress = [](const PointResult&, double) { return false; }}).cut_short);
}

// Each of these bursts would take many seconds.
TEST(RunPoint, DoesNotWaitForTheEndOfALongBurst) {
  for (const auto& [flags, engine] :
       {std::pair{"--max-payload 65535 --samples-per-symbol 65536", Engine::waveform},
        std::pair{"--max-payload 65535 --frames-per-burst 8 --modulation dbpsk --line-code 4b5b", Engine::rare}}) {
    const PointSimulation point = point_of(flags, 10, engine);
    const PointResult late = run_point(point, {.max_seconds = 0.01}, {.threads = 2});
    EXPECT_EQ(std::tie(late.tally.bits, late.ber_low, late.ber_high, late.cut_short), std::tuple(0U, 0, 1, false));
    EXPECT_TRUE(std::isnan(late.ber));
    const PointResult stopped = run_point(point, {}, {.on_progress = [](const PointResult&, double) { return false; }});
    EXPECT_TRUE(stopped.cut_short);
    EXPECT_EQ(stopped.tally.bits, 0U);
  }
}

// Most seeds here see no slip at all, though slips make much of the true rate. At least 90 of 100 must cover it.
TEST(Interval, AllowsForASlipThatWasNotSeen) {
  struct Case {
    const char* flags;
    double ebn0_db;
    StopRule rule;
  };
  for (const Case& test : {Case{"--line-code nrzi:stuff=12", 7, {.max_errors = 50}},
                           Case{"--line-code nrzi:stuff=5", 9, {.max_bits = 50000}},
                           Case{"--line-code 8b10b:align=true", 6, {.max_errors = 30}},
                           Case{"--line-code 4b5b:align=true+nrzi --edc hamming74", 9, {.max_errors = 10}},
                           Case{"--edc conv:k=3:g1=6:g2=5", 7, {.max_bits = 20000}}}) {
    const std::string flags = std::string(test.flags) + " --modulation bpsk";
    const double truth =
        run_point(point_of(flags, test.ebn0_db, Engine::symbol, 1000), {.max_errors = 0, .max_bits = 10'000'000}).ber;
    int covered = 0;
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
      const PointResult result = run_point(point_of(flags, test.ebn0_db, Engine::symbol, seed), test.rule);
      covered += result.ber_low <= truth && truth <= result.ber_high ? 1 : 0;
    }
    EXPECT_GT(truth, 0) << flags;
    EXPECT_GE(covered, 90) << flags;
  }
}

TEST(Interval, StaysNarrowWhereNothingCanSlip) {
  const auto bound_in_errors = [](const char* flags) {
    return run_point(point_of(flags, 25, Engine::automatic), {.max_bits = 10240}).ber_high * 10240;
  };
  EXPECT_NEAR(bound_in_errors("--line-code nrzi"), 3 * 3.689, 0.01);
  EXPECT_NEAR(bound_in_errors("--line-code 8b10b"), 8 * 3.689, 0.01);
  EXPECT_NEAR(bound_in_errors("--edc conv"), 7 * 3.689, 0.01);
  EXPECT_NEAR(bound_in_errors("--timing recover"), 512 * 3.689, 1);
}

TEST(Interval, WithNoErrorsIsAnUpperBound) {
  const PointResult result = run_point(point_of("--modulation bpsk", 20, Engine::symbol), {.max_bits = 102400});
  EXPECT_EQ(result.ber_low, 0);
  EXPECT_NEAR(result.ber_high * 102400, 3.689, 0.001);  // -ln 0.025
}

// Of 300 intervals at a true 95%, fewer than 274 cover the truth about twice in a thousand.
TEST(Interval, CoversTheTruthEvenWhenErrorsCluster) {
  struct Case {
    const char* flags;
    double ebn0_db;
    Engine engine;
    StopRule rule;
  };
  for (const Case& test : {Case{"--modulation bpsk --max-payload 16", 6, Engine::symbol, {.max_errors = 20}},
                           Case{"--edc hamming:r=3 --max-payload 16", 6, Engine::symbol, {.max_errors = 5}},
                           Case{"--edc hamming:r=3 --max-payload 16", 2, Engine::symbol, {.max_errors = 30}},
                           // A wrong chip shifts every bit that follows it in the burst.
                           Case{"--line-code nrzi:stuff=3 --max-payload 16", 6, Engine::symbol, {.max_errors = 60}},
                           Case{"--modulation bpsk --max-payload 4", 13, Engine::rare, {.max_bits = 2000}}}) {
    const PointResult long_run =
        run_point(point_of(test.flags, test.ebn0_db, test.engine, 1000), {.max_errors = 50000});
    const double truth = long_run.ber_theory.value_or(long_run.ber);
    int covered = 0;
    double widths = 0;
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
      const PointResult result = run_point(point_of(test.flags, test.ebn0_db, test.engine, seed), test.rule);
      covered += result.ber_low <= truth && truth <= result.ber_high ? 1 : 0;
      widths += (result.ber_high - result.ber_low) / truth;
    }
    EXPECT_GE(covered, 274) << test.flags;
    EXPECT_LT(widths / 300, 4) << test.flags;
  }
}

}  // namespace
}  // namespace linklab::testing
