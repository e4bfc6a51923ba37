#include <fcntl.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <map>
#include <optional>

#include "linklab/terminal/columns.hpp"
#include "linklab/terminal/progress.hpp"
#include "linklab/terminal/strip.hpp"
#include "linklab/terminal/waveform.hpp"

namespace linklab::view {
namespace {

using ::testing::ElementsAre;

std::vector<std::string> plain_rows(const std::vector<Line>& lines) {
  std::vector<std::string> rows;
  for (const Line& line : lines) rows.push_back(line.str());
  return rows;
}

TEST(DefinitionLists, WrapBesideTheirTermsOrUnderALongOne) {
  EXPECT_EQ(definition_list({{"--one", "alpha beta gamma delta epsilon"}, {"--a-much-longer-one", "zeta"}}, 30),
            "  --one  alpha beta gamma\n"
            "         delta epsilon\n"
            "  --a-much-longer-one\n"
            "         zeta\n");
}

TEST(ViewLine, MeasuresColumnsNotBytes) {
  EXPECT_EQ(Line("né").width(), 2U);
  EXPECT_EQ(Line("e\u0301").width(), 1U);
  EXPECT_EQ(Line("日本😀").width(), 6U);
  EXPECT_EQ(Line("日本語").cut(4).str(), "日…");
}

TEST(ViewLine, EscapesControlCodesAndBrokenText) { EXPECT_EQ(Line("\x1b[2J\xff").str(true), "\\x1b[2J\\xff"); }

TEST(ViewLine, WrapsAtSpacesAndSplitsLongWords) {
  EXPECT_THAT(plain_rows(Line("to be understood").wrapped(5)), ElementsAre("to be", "under", "stood"));
}

TEST(ViewWaveform, DrawsTwoLevels) {
  EXPECT_THAT(plain_rows(draw_levels(std::vector{-1, 1, 1, -1}, Alphabet::polar, 2)),
              ElementsAre("  ┌───┐", "──┘   └─"));
}

TEST(ViewWaveform, DrawsThreeLevelsAndJoinsTheLevelBefore) {
  EXPECT_THAT(plain_rows(draw_levels(std::vector{1, -1, 0}, Alphabet::ternary, 2, 0)),
              ElementsAre("┌─┐", "┘ │ ┌─", "  └─┘"));
}

TEST(ViewWaveform, SketchesSamplesFromTopToBottom) {
  EXPECT_THAT(plain_rows(draw_samples(std::vector{1.0F, 1.0F}, 1, 1, 2)), ElementsAre("⠉", ""));
  EXPECT_THAT(plain_rows(draw_samples(std::vector{-1.0F, -1.0F}, 1, 1, 2)), ElementsAre("", "⠤"));
}

TEST(ViewStrip, KeepsTheBandsThatMatterAndCountsTheRest) {
  Strip strip{.labels = {"n"}, .unit = "byte", .total = 9, .max_bands = 2};
  for (int i = 0; i < 8; ++i) strip.columns.push_back({.cells = {{std::to_string(i)}}, .priority = i == 7 ? 1U : 0U});
  const StripLayout layout = lay_out(strip, 7);
  EXPECT_THAT(plain_rows(layout.lines), ElementsAre("n 0 1 2", "  … 3 …", "n 6 7"));
  EXPECT_EQ(layout.extent, "5 of 9 bytes");
}

TEST(ViewProgress, ShowsTheShareTheSpeedAndTheTimeLeft) {
  EXPECT_EQ(render_progress("sending", 1000000, 4000000, 2, {.width = 72}),
            "sending ██████░░░░░░░░░░░░░░░░░░  25%  1.0 MB  500.0 kB/s  6 s left");
  EXPECT_EQ(render_progress("sending", 1500, std::nullopt, 1, {}), "sending  1.5 kB  1.5 kB/s");
  EXPECT_LT(Line(render_progress("sending", 1000000, 4000000, 2, {.width = 40})).width(), 40U);
}

class ViewTerminal : public ::testing::Test {
 protected:
  void SetUp() override {
    for (auto& [name, value] : saved_) {
      if (const char* old = std::getenv(name.c_str())) value = old;
      unsetenv(name.c_str());
    }
    if (tty_ < 0) GTEST_SKIP() << "no pseudo-terminals here";
    const winsize size{.ws_row = 24, .ws_col = 132};
    ASSERT_EQ(ioctl(tty_, TIOCSWINSZ, &size), 0);
  }

  void TearDown() override {
    for (const auto& [name, value] : saved_) value ? setenv(name.c_str(), value->c_str(), 1) : unsetenv(name.c_str());
    close(tty_);
    close(file_);
  }

  std::map<std::string, std::optional<std::string>> saved_{{"COLUMNS", {}}, {"NO_COLOR", {}}, {"TERM", {}}};
  int tty_ = posix_openpt(O_RDWR | O_NOCTTY), file_ = open("/dev/null", O_WRONLY);
};

TEST_F(ViewTerminal, OnlyATerminalHasColourAndNoColorTurnsItOff) {
  EXPECT_TRUE(Terminal::of(tty_).colour);
  EXPECT_FALSE(Terminal::of(file_).colour);
  setenv("NO_COLOR", "1", 1);
  EXPECT_FALSE(Terminal::of(tty_).colour);
}

TEST_F(ViewTerminal, ColumnsWinsOverTheTerminalUnlessItIsNonsense) {
  EXPECT_EQ(Terminal::of(file_).width, 80U);
  setenv("COLUMNS", "wide", 1);
  EXPECT_EQ(Terminal::of(tty_).width, 132U);
  setenv("COLUMNS", "50", 1);
  EXPECT_EQ(Terminal::of(tty_).width, 50U);
}

TEST(Paragraph, PartsALongWordBetweenItsCharacters) {
  EXPECT_EQ(paragraph("a bcdefgh", 1, 5), " a\n bcde\n fgh\n");
  EXPECT_EQ(paragraph("aééé", 0, 4), "aéé\né\n");
}

}  // namespace
}  // namespace linklab::view
