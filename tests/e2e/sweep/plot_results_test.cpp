#include <algorithm>
#include <filesystem>
#include <set>

#include "e2e/lab_support.hpp"
#include "linklab/text/text.hpp"

namespace linklab::testing::lab {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class PlotResults : public ::testing::Test {
 protected:
  std::string swept(std::string_view name, const std::string& options) {
    printed("sweep --max-bits 2e4 " + options + (options.find("--seed") == std::string::npos ? " --seed 1" : ""),
            {"--csv", scratch_.path(name)});
    return scratch_.path(name);
  }

  std::string drawn(Words words) {
    words.insert(words.end(), {"--output", scratch_.path("drawn.svg")});
    printed("plot", words);
    return read_file(scratch_.path("drawn.svg"));
  }

  Scratch scratch_;
};

TEST_F(PlotResults, RedrawsTheSweepsOwnFigureBesideItsFile) {
  const std::string own = scratch_.path("own.svg");
  const std::string csv = swept("ber.csv", "--modulation ask,8qam --edc none,hamming74 --ebn0 2,6,20 --plot " + own);
  EXPECT_EQ(result("plot", {csv}), (Json{{"plot", scratch_.path("ber.svg")}, {"points", 12}}));
  EXPECT_TRUE(read_file(scratch_.path("ber.svg")) == read_file(own));
  EXPECT_THAT(read_file(own), AllOf(HasSubstr(">Eb/N0 (dB)<"), HasSubstr(">hamming74, 8qam<"),
                                    HasSubstr(">exact theory<"), HasSubstr("upper bound")));
}

TEST_F(PlotResults, ReadsWhatASpreadsheetSaved) {
  const std::string csv = swept("ber.csv", "--modulation ask,fsk --sigma 1.5,2.5");
  std::string saved = "\xEF\xBB\xBF";
  for (const char letter : read_file(csv)) {
    const std::size_t special = std::string_view(",.\n").find(letter);
    saved += special == std::string::npos ? std::string(1, letter) : std::array{";", ",", "\r\n"}.at(special);
  }
  const std::string figure = drawn({scratch_.write("saved.csv", saved)});
  EXPECT_TRUE(figure == drawn({csv}));
  EXPECT_THAT(figure, HasSubstr(">Noise σ (V)<"));
}

TEST_F(PlotResults, JoinsOneLinksPointsUnlessTheyOverlap) {
  const std::string low = swept("low.csv", "--modulation bpsk --ebn0 0,4");
  const std::string deep = swept("deep.csv", "--modulation bpsk --ebn0 10,15 --engine rare");
  EXPECT_THAT(drawn({low, deep}), AllOf(HasSubstr(">10⁻¹⁵<"), Not(HasSubstr(">rare<"))));
  EXPECT_THAT(drawn({low, swept("again.csv", "--modulation bpsk --ebn0 0,4 --engine waveform")}),
              AllOf(HasSubstr(">symbol<"), HasSubstr(">waveform<")));
  EXPECT_THAT(drawn({low, swept("seed.csv", "--modulation bpsk --ebn0 0,4 --seed 2")}), HasSubstr(">seed 2<"));
  EXPECT_THAT(drawn({swept("sigma.csv", "--modulation ask --sigma 0,2,3"), low}),
              AllOf(HasSubstr(">Eb/N0 (dB)<"), HasSubstr(">ask<"), HasSubstr(">bpsk<")));
}

TEST_F(PlotResults, DrawsOtherColumnsAndKeepsATitleAsText) {
  const std::string csv = swept("sizes.csv", "--edc parity --max-payload 8,64 --ebn0 3,5");
  EXPECT_THAT(drawn({csv}), HasSubstr(">max-payload 64<"));
  EXPECT_THAT(drawn({csv, "--x", "max-payload", "--y", "goodput", "--title", "<b>&"}),
              AllOf(HasSubstr(">Eb/N0 3 dB<"), HasSubstr(">Goodput"), HasSubstr(">&lt;b&gt;&amp;<")));
  EXPECT_THAT(drawn({csv, "--y", "frames_undetected"}), AllOf(HasSubstr(">Share of frames"), HasSubstr(">10⁻¹<")));
  EXPECT_THAT(drawn({swept("level.csv", "--max-payload 8,64 --ebn0 3")}), HasSubstr(">Payload of a frame (bytes)<"));
}

TEST_F(PlotResults, RefusesWhatItCannotDrawAndWritesNothing) {
  const std::string csv = swept("ber.csv", "--ebn0 3"), text = read_file(csv);
  expect_refusal({"plot"}, 2, {"linklab plot ber.csv"});
  expect_refusal({"plot", csv, scratch_.path("absent.csv")}, 3, {"absent.csv"});
  expect_refusal({"plot", scratch_.write("other.csv", "a,b\n1,2\n")}, 2, {"other.csv", "header"});
  expect_refusal({"plot", scratch_.write("empty.csv", text.substr(0, text.find('\n') + 1))}, 2, {"no results"});
  expect_refusal({"plot", csv, "--y", "godput"}, 2, {"Did you mean 'goodput'?"});
  expect_refusal({"plot", csv, "--x", "modulation"}, 2, {"--x", "holds no numbers"});
  expect_refusal({"plot", csv, "--output", csv}, 2, {"--output", ".svg"});
  EXPECT_EQ(read_file(csv), text);
  EXPECT_FALSE(std::filesystem::exists(scratch_.path("ber.svg")));
}

// Runs a shell command in the folder, with the programs on the PATH and $experiments set.
std::string run_experiment(const std::string& line, const Scratch& folder) {
  const Finished done = run({"/bin/sh",
                             {"-c", "PATH=$0:$PATH; cd \"$1\" && " + line, LINKLAB_BIN_DIR, folder.path("")},
                             {{"experiments", LINKLAB_SOURCE_DIR "/experiments"}}});
  EXPECT_EQ(done.status, 0) << line << '\n' << done.err;
  return done.out;
}

// A figure's title, caption, axes and legend. Its ticks, and its key to the bars, depend on the counts.
std::set<std::string> words_of_figure(const std::string& svg) {
  std::set<std::string> words;
  for (const std::string_view tag : split(svg, '<')) {
    if (!tag.starts_with("text ")) continue;
    const std::string text(tag.substr(tag.find('>') + 1));
    const bool is_key = text.starts_with("Bars are") || text.starts_with("An arrow");
    if (!is_key && lower_case(text).find_first_of("abcdefghijklmnopqrstuvwxyz") != std::string::npos)
      words.insert(text);
  }
  return words;
}

TEST(Experiments, EachDrawsTheFigureThatTheDocsShow) {
  const std::string page = read_file(LINKLAB_SOURCE_DIR "/docs/experiments.md");
  std::size_t figures = 0;
  for (const auto& entry : std::filesystem::directory_iterator(LINKLAB_SOURCE_DIR "/experiments")) {
    const std::string name = entry.path().filename(), figure = entry.path().stem().string() + ".svg";
    if (!entry.is_regular_file()) continue;
    EXPECT_THAT(page, HasSubstr("experiments/" + name));
    if (page.find("images/" + figure) == std::string::npos) continue;
    const Scratch folder;
    const std::string program = name.ends_with(".toml") ? "linklab sweep --config " : "";
    run_experiment(program + "\"$experiments\"/" + name + " --max-bits 2000", folder);
    const auto shown = words_of_figure(read_file(LINKLAB_SOURCE_DIR "/docs/images/" + figure));
    EXPECT_GE(shown.size(), 4U) << name;
    EXPECT_EQ(words_of_figure(read_file(folder.path(figure))), shown) << name;
    ++figures;
  }
  EXPECT_EQ(figures, 16U);
}

// With so few bits, only the weak codes reach their crossing.
TEST(Experiments, EachDrawsShannonsLimitOverTheCodesThatTheDocsList) {
  const Scratch folder;
  const std::string table = run_experiment("\"$experiments\"/shannon.sh --max-bits 2e6", folder),
                    page = read_file(LINKLAB_SOURCE_DIR "/docs/codes.md");
  EXPECT_THAT(table, ::testing::ContainsRegex("\n1.000 +9.[4-8][0-9] dB   1.76 dB  edc none\n"));
  for (const std::string_view line : split(table, '\n')) {
    if (const std::size_t at = line.rfind("dB  "); at != std::string_view::npos) {
      EXPECT_THAT(page, HasSubstr(std::string(line.substr(at - 6)) + "\n"));
    }
  }
  EXPECT_THAT(read_file(folder.path("shannon.svg")), HasSubstr("with two levels"));
}

TEST(Experiments, LongZerosDefeatOnlyNrzAndAmi) {
  EXPECT_THAT(run_experiment("\"$experiments\"/long-zeros.sh", Scratch()),
              ::testing::MatchesRegex("nrz +lost\nami +lost\n([a-z0-9]+ +intact\n){4}"));
}

TEST(Experiments, ThoseOfTheModemPrintTheTablesThatTheDocsShow) {
  const std::string page = read_file(LINKLAB_SOURCE_DIR "/docs/experiments.md");
  for (const std::string name : {"roll-off.sh", "carrier-offset.sh"})
    EXPECT_THAT(page, HasSubstr("```text\n" + run_experiment("\"$experiments\"/" + name, Scratch()) + "```"));
}

TEST(Experiments, TheLoopOverTwoProcessesLosesFramesAsTheNoiseGrows) {
  const std::string table = run_experiment("\"$experiments\"/two-processes.sh 256", Scratch());
  EXPECT_THAT(table, ::testing::ContainsRegex("\n0.6,2,2,[0-9]+,0,1.9.*\n1.4,2,0,[0-9]+,[1-9]"));
}

TEST(Experiments, ThePythonScriptFindsWhereACurveCrossesARate) {
  // Q(sqrt(2 Eb/N0)) is 1e-6 at 10.53 dB.
  const std::string answer = run_experiment(
      "linklab sweep --modulation bpsk --ebn0 10,11 --engine rare --seed 1 --csv ber.csv >/dev/null && "
      "\"$experiments\"/needed_ebn0.py ber.csv --ber 1e-6",
      Scratch());
  EXPECT_THAT(answer, ::testing::MatchesRegex("bpsk +10\\.5 dB\n"));
}

}  // namespace
}  // namespace linklab::testing::lab
