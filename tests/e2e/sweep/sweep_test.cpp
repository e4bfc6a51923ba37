#include <algorithm>
#include <csignal>

#include "e2e/lab_support.hpp"
#include "e2e/two_process_rig.hpp"

namespace linklab::testing {
namespace {

using ::testing::HasSubstr;

constexpr std::string_view small_sweep =
    "sweep --modulation ask,fsk --edc none,hamming74 --samples-per-symbol 16 --ebn0 4,7 --max-errors 30 --max-bits 2e5";

// The results, without the one column that a clock decides.
std::vector<lab::Json> sweep_counts(const std::string& output) {
  auto points = json_lines(output);
  for (lab::Json& point : points) point.erase("seconds");
  return points;
}

std::vector<lab::Json> swept(std::string_view line, Words more) {
  more.emplace_back("--json");
  return sweep_counts(lab::printed(line, more));
}

TEST(Sweep, CsvAndJsonHaveTheSameColumns) {
  const Scratch scratch;
  const std::string config =
      scratch.write("a.toml", "modulation = ['ask', 'fsk']\nsigma = [0, 4.5]\nmax-bits = 1e4\ncsv = '" +
                                  scratch.path("a.csv") + "'\n");
  const auto points = json_lines(lab::printed("sweep --json --config", {config}));
  ASSERT_EQ(points.size(), 4U);
  EXPECT_TRUE(points[0]["ebn0_db"].is_null());
  EXPECT_EQ(points[0]["bit_errors"], 0);
  EXPECT_GT(points[0]["ber_high"], 0);
  EXPECT_GT(points[1]["bit_errors"], 0);
  EXPECT_EQ(points[3]["seed"], points[0]["seed"]);

  const std::string csv = read_file(scratch.path("a.csv"));
  const auto lines = split(csv, '\n');
  const auto names = split(lines.at(0), ','), cells = split(lines.at(4), ',');
  ASSERT_EQ(names.size(), points[3].size());
  for (std::size_t i = 0; i < names.size(); ++i) {
    const lab::Json& value = points[3].at(std::string(names[i]));
    EXPECT_EQ(value,
              value.is_string() ? lab::Json(cells.at(i)) : lab::Json::parse(cells.at(i).empty() ? "null" : cells[i]));
  }
}

TEST(Sweep, ThreadsDoNotChangeTheCounts) {
  EXPECT_EQ(swept(small_sweep, {"--seed=1", "--threads=1"}), swept(small_sweep, {"--seed=1", "--threads=3"}));
}

TEST(Sweep, ExistingResultsAreSafe) {
  const Scratch scratch;
  const std::string csv = scratch.path("a.csv");
  const std::string line = "sweep --max-bits 1e4 --csv " + csv;
  lab::printed(line + " --ebn0 1,2 --seed 1");
  const std::string before = read_file(csv);
  lab::expect_refusal(lab::command(line + " --ebn0 1,2"), 2, {"--resume", "--force"});
  lab::expect_refusal(lab::command(line + " --ebn0 1,2 --seed 2 --resume"), 2, {"another experiment", "seed"});
  lab::expect_refusal(lab::command(line + " --ebn0 1,2,3 --resume"), 2, {"another experiment", "grid"});
  lab::expect_refusal(lab::command(line + " --ebn0 1,999 --force"), 2, {"--ebn0"});
  lab::expect_refusal(lab::command(line + " --ebn0 1 --force --plot a.gif"), 2, {"--plot"});
  lab::printed(line + " --ebn0 1,2 --resume");
  EXPECT_EQ(read_file(csv), before);
  lab::printed(line + " --ebn0 5 --force --plot " + scratch.path("a.svg"));
  EXPECT_EQ(std::ranges::count(read_file(csv), '\n'), 2);
  EXPECT_THAT(read_file(scratch.path("a.svg")), HasSubstr("<svg"));
}

TEST(Sweep, ResumesFromATornLineWithTheFilesSeed) {
  const Scratch scratch;
  const auto unbroken = swept(small_sweep, {"--csv", scratch.path("whole.csv")});
  const std::string whole = read_file(scratch.path("whole.csv"));
  const std::string torn = scratch.write("torn.csv", whole.substr(0, whole.size() / 2));
  EXPECT_EQ(swept(small_sweep, {"--csv", torn, "--resume"}), unbroken);
  EXPECT_EQ(std::ranges::count(read_file(torn), '\n'), 9);
  EXPECT_EQ(swept(small_sweep, {"--csv", torn, "--resume"}), unbroken);
}

TEST(Sweep, ASignalLosesNoFinishedPoint) {
  for (const int number : {SIGINT, SIGKILL}) {
    const Scratch scratch;
    const std::string csv = scratch.path("a.csv");
    Process sweep({"linklab", lab::command("sweep --json --ebn0 0,30 --max-bits 1e15 --csv", {csv})});
    sweep.wait_for_output("ebn0_db");
    sweep.signal(number);
    const Finished done = sweep.wait();
    EXPECT_EQ(done.status, 128 + number);
    EXPECT_EQ(done.err.find("--resume") != std::string::npos, number == SIGINT) << done.err;

    // The same first point comes back from the file, down to its time.
    Process resumed({"linklab", lab::command("sweep --json --ebn0 0,30 --max-bits 1e15 --resume --csv", {csv})});
    EXPECT_EQ(resumed.wait_for_output("ebn0_db") + '\n', done.out);
  }
}

TEST(Sweep, AReceiverGivesTheCountsOfTheWaveformEngine) {
  // The last receiver has an option of its own, which changes nothing.
  for (const Words& own : {Words{"--json"}, Words{"--json", "--seed=1"}}) {
    const Rig rig(own);
    EXPECT_EQ(swept(small_sweep, {"--seed=1", "--threads=2", "--connect", rig.address}),
              swept(small_sweep, {"--seed=1", "--engine=waveform"}));
  }
}

TEST(Sweep, RefusesAReceiverThatSwitchesAnImpairmentOff) {
  const Rig rig({"--json", "--gain=1"});
  lab::expect_refusal(lab::command(small_sweep, {"--json", "--gain=0.5", "--connect", rig.address}), 2, {"override"});
}

TEST(Sweep, RefusesAReceiverWithItsOwnChannel) {
  for (const char* own : {"--sigma=1", "--seed=5", "--flip-rate=0.01", "--invert", "--flip=3"}) {
    const Rig rig({"--json", own});
    lab::expect_refusal(lab::command(small_sweep, {"--json", "--seed=1", "--connect", rig.address}), 2, {"override"});
  }
}

class SweepUnderMpi : public ::testing::Test {
 protected:
  void SetUp() override {
    if (std::string_view(LINKLAB_MPIRUN).empty()) GTEST_SKIP() << "needs a build with Open MPI and without sanitizers";
  }

  // Rank 0 gets the first words, and two more ranks get the second.
  static Finished run_ranks(const Words& first, const Words& others) {
    Words words =
        lab::command("--oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo");
    const auto add_ranks = [&](const char* count, const Words& arguments) {
      words.insert(words.end(), {"-n", count, LINKLAB_BIN_DIR "/linklab"});
      words.insert(words.end(), arguments.begin(), arguments.end());
      words.insert(words.end(), {"--mpi", "--json", ":"});
    };
    add_ranks("1", first);
    add_ranks("2", others);
    words.pop_back();
    return run({LINKLAB_MPIRUN, words, {{"OMPI_ALLOW_RUN_AS_ROOT", "1"}, {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"}}});
  }
};

TEST_F(SweepUnderMpi, ThreeRanksResumeAndCountAsOneProcess) {
  const Scratch scratch;
  const auto alone = swept(small_sweep, {"--csv", scratch.path("whole.csv")});
  const std::string whole = read_file(scratch.path("whole.csv"));
  const Words words =
      lab::command(small_sweep, {"--resume", "--csv", scratch.write("half.csv", whole.substr(0, whole.size() / 2))});
  const Finished done = run_ranks(words, words);
  EXPECT_EQ(done.status, 0) << done.err;
  EXPECT_EQ(sweep_counts(done.out), alone);
}

TEST_F(SweepUnderMpi, AnErrorOnAnyRankEndsThemAll) {
  const Finished done = run_ranks({"sweep", "--ebn0=1"}, {"sweep", "--ebn0=2"});
  EXPECT_EQ(done.status, 2);
  EXPECT_THAT(done.err, HasSubstr("rank 1: its options"));
  EXPECT_EQ(done.err.find("linklab: error"), done.err.rfind("linklab: error"));
}

}  // namespace
}  // namespace linklab::testing
