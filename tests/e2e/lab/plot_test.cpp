#include "e2e/lab_support.hpp"
#include "e2e/two_process_rig.hpp"
#include "linklab/core/modulation.hpp"

namespace linklab::testing::lab {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

std::string plotted(std::string_view line, int status = 0, const std::string& name = "figure.svg") {
  const Scratch scratch;
  const Finished done = run_linklab(command(line, {"--plot", scratch.path(name)}));
  EXPECT_EQ(done.status, status) << line << '\n' << done.err;
  return read_file(scratch.path(name));
}

TEST(Plot, OneSeedGivesOneFileInEachFormat) {
  for (const auto& [name, start] : {std::pair{"a.svg", "<svg"}, {"a.png", "\x89PNG"}, {"a.pdf", "%PDF"}}) {
    const std::string first = plotted("run --ebn0 16 --seed 1 Hi", 0, name);
    EXPECT_TRUE(first.starts_with(start)) << name;
    EXPECT_TRUE(first == plotted("run --ebn0 16 --seed 1 Hi", 0, name)) << name;
  }
}

TEST(Plot, ChangesNothingThatIsPrinted) {
  const Scratch scratch;
  for (const char* line : {"run --ebn0 16 --seed 1 Hi", "encode --modulation fsk --json Hi",
                           "encode --line-code ami --layers Hi", "decode --line-code ami --levels 0+00-+-0"})
    EXPECT_EQ(printed(line, {"--plot", scratch.path("a.svg")}), printed(line)) << line;
}

TEST(Plot, TheConstellationCountsTheErrorsOfTheReport) {
  const std::string line = "run --ebn0 2 --seed 3 Constellation";
  const int errors = result(line, {}, 1)["bit_errors"];
  EXPECT_THAT(plotted(line, 1), HasSubstr(" symbols, " + std::to_string(errors) + " wrong"));
}

TEST(Plot, EachCommandShowsWhatItHas) {
  EXPECT_THAT(plotted("encode --modulation fsk Hi"), AllOf(HasSubstr(">Carrier<"), Not(HasSubstr(">Eye<"))));
  EXPECT_THAT(plotted("decode --line-code ami --levels +0+0", 1),
              AllOf(HasSubstr("a violation"), Not(HasSubstr(">Constellation<"))));
  EXPECT_THAT(plotted("run --modulation 8qam Hi"), AllOf(HasSubstr(">101<"), HasSubstr(">Eye<")));
  EXPECT_NE(plotted("encode --line-code ami --plot-style stem Hi"), plotted("encode --line-code ami Hi"));
}

TEST(Plot, ABadFileIsRefusedBeforeAnyWorkAndNothingIsLost) {
  const Scratch scratch;
  const std::string kept = scratch.write("kept.svg", "kept");
  expect_refusal({"run", "Hi", "--plot", scratch.path("a.jpg")}, 2, {"--plot", ".svg, .png or .pdf"});
  expect_refusal({"run", "Hi", "--plot", scratch.path("missing/a.svg")}, 3, {"a.svg"});
  expect_refusal({"run", "Hi", "--plot", kept, "--plot-style", "stm"}, 2, {"Did you mean 'stem'"});
  expect_refusal({"run", "--file", kept, "--plot", kept}, 2, {"would overwrite"});
  expect_refusal({"run", "Hi", "--flip", "9999", "--plot", kept}, 2, {"past the end"});
  EXPECT_EQ(read_file(kept), "kept");
}

TEST(Plot, TheReceiverRedrawsAfterEachTransmission) {
  const Scratch scratch;
  const std::string config = scratch.write("link.toml", "plot-style = \"stem\"\nebn0 = 20\nseed = 1\n");
  Rig rig({"--json", "--config", config, "--plot", scratch.path("rx.svg")});
  for (const std::string modulation : {"fsk", "8qam"}) {
    const Finished sent =
        rig.send({"--config", config, "--modulation", modulation, "--plot", scratch.path("tx.svg"), "Hi"});
    ASSERT_EQ(sent.status, 0) << sent.err;
    rig.receiver.wait_for_output("frames");
    const std::string received = read_file(scratch.path("rx.svg"));
    EXPECT_THAT(received,
                AllOf(StartsWith("<svg"), HasSubstr(modulation), HasSubstr(">sent<"), Not(HasSubstr(">Carrier<"))));
    EXPECT_EQ(received.find("<title>"), received.rfind("<title>"));
    EXPECT_THAT(read_file(scratch.path("tx.svg")), AllOf(HasSubstr(modulation), HasSubstr(">Carrier<")));
  }
}

}  // namespace
}  // namespace linklab::testing::lab
