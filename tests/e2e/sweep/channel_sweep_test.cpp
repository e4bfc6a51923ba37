#include <fmt/format.h>
#include <fmt/ranges.h>

// Sweeps over the channel's other numbers, and the columns of symbols.
#include <cmath>

#include "e2e/lab_support.hpp"
#include "e2e/two_process_rig.hpp"
#include "linklab/sweep/option_table.hpp"

namespace linklab::testing {
namespace {

std::vector<lab::Json> swept_points(const std::string& flags) {
  const Finished done = run_linklab(lab::command("sweep --json --seed 1 " + flags));
  EXPECT_EQ(done.status, 0) << flags << '\n' << done.err;
  return json_lines(done.out);
}

TEST(ChannelSweep, WarnsOfWhatWouldMislead) {
  const auto log_of = [](const std::string& flags) {
    return run_linklab(lab::command("sweep --max-bits 1000 " + flags)).err;
  };
  EXPECT_THAT(log_of("--burst-length 4,16 --ebn0 6"), ::testing::HasSubstr("does nothing without --burst-rate"));
  EXPECT_THAT(log_of("--bandwidth 0.3:0.1:0.5"), ::testing::HasSubstr("there is no noise"));
  EXPECT_THAT(log_of("--edc conv --corrector-position inside --ebn0 4"), ::testing::HasSubstr("compare fer"));
  EXPECT_EQ(log_of("--burst-length 4,16 --burst-rate 0.01 --ebn0 6"), "");
}

TEST(ChannelSweep, EveryTypicalRangeRuns) {
  for (const OptionSpec& option : channel_option_table()) {
    if (!is_sweepable(option)) continue;
    EXPECT_GE(swept_points("--iq --max-bits 1000 --" + option.name + " " + option.typical_range).size(), 3U)
        << option.name;
  }
}

TEST(ChannelSweep, ResumingTheFirstReleasesHardPointsBringsAWarning) {
  const Scratch scratch;
  const std::string line = "sweep --seed 1 --max-bits 1000 --edc conv --line-code 4b5b --ebn0 4,5 --resume --csv ";
  lab::printed(line + scratch.path("new.csv"));
  std::string without_later_columns;
  const std::string saved = read_file(scratch.path("new.csv"));
  const auto kept = static_cast<std::size_t>(std::ranges::count(saved.substr(0, saved.find("esn0_db")), ','));
  for (const std::string_view row : split(saved, '\n')) {
    const auto cells = split(row, ',');
    without_later_columns += fmt::format("{}\n", fmt::join(at_most(std::span(cells), kept), ","));
  }
  EXPECT_THAT(run_linklab(lab::command(line + scratch.write("old.csv", without_later_columns))).err,
              ::testing::HasSubstr("from hard bits"));
  EXPECT_EQ(run_linklab(lab::command(line + scratch.path("new.csv"))).err, "");
}

TEST(ChannelSweep, EveryNumberTakesAListAndIsAnAxis) {
  for (const OptionSpec& option : channel_option_table()) {
    if (!is_sweepable(option)) continue;
    const Scratch scratch;
    const std::string flag =
        (option.group == OptionSpec::noise ? "--max-bits 3000 --" : "--iq --max-bits 3000 --ebn0 6 --") + option.name +
        " ";
    const std::string last = option.min < 0.1 ? "0.2" : "3", csv = scratch.path("a.csv");
    const auto points = swept_points(flag + (option.min < 0.1 ? "0.1," : "2,") + last + " --csv " + csv);
    ASSERT_EQ(points.size(), 2U) << option.name;
    EXPECT_EQ(points[1]["level"], option.column());
    EXPECT_EQ(points[1][option.column()], std::stod(last));
    EXPECT_EQ(points[1]["bit_errors"], swept_points(flag + last).at(0)["bit_errors"]) << option.name;
    EXPECT_EQ(run_linklab({"plot", csv}).status, 0);
    EXPECT_THAT(read_file(scratch.path("a.svg")), ::testing::HasSubstr(">" + option.title)) << option.name;
  }
}

TEST(ChannelSweep, ListsMultiplyOutAndResume) {
  const Scratch scratch;
  const std::string flags = "--max-bits 3000 --gain 1,2 --ebn0 3,4,5 --resume --csv " + scratch.path("a.csv");
  const auto points = swept_points(flags);
  ASSERT_EQ(points.size(), 6U);
  EXPECT_EQ(points[4]["gain"], 2);
  EXPECT_EQ(points[4]["ebn0_db"], 4);
  EXPECT_EQ(swept_points(flags), points);
  lab::expect_refusal(lab::command("sweep " + flags + " --gain 1,3"), 2, {"another experiment"});
  EXPECT_THAT(lab::printed("sweep --max-bits 1 --gain 1,2 --ebn0 3,4"), ::testing::HasSubstr("gain  ebn0_db"));
}

// In Rayleigh fading BPSK errs at (1 - sqrt(g / (1 + g))) / 2, where g is Es/N0. The tolerance is 4 standard errors.
TEST(ChannelSweep, CountsFadedSymbolErrorsUnderArqToo) {
  const double exact = (1 - std::sqrt(100.0 / 101)) / 2;
  for (const char* link : {"", "--edc conv", "--edc crc32 --max-payload 8 --arq go-back-n"}) {
    const std::string flags = "--modulation bpsk --fading rayleigh --esn0 20 --max-errors 0 --max-bits 4e5 ";
    EXPECT_NEAR(swept_points(flags + link).at(0)["ser"].get<double>(), exact, 4 * std::sqrt(exact / 4e5)) << link;
  }
}

// QPSK's symbols err at 2p - p^2, where p is Q(sqrt(Es/N0)). The tolerance is 4 standard errors.
TEST(ChannelSweep, CountsSymbolErrorsAtAnEsN0) {
  const double p = std::erfc(std::sqrt(std::pow(10, 0.6) / 2)) / 2, exact = 2 * p - p * p;
  for (const char* link : {"", "--edc hamming74", "--line-code manchester", "--engine waveform --samples-per-symbol 8",
                           "--flip-rate 0.1"}) {
    const lab::Json point =
        swept_points(std::string("--modulation qpsk --esn0 6 --max-errors 0 --max-bits 2e5 ") + link).at(0);
    EXPECT_EQ(point["esn0_db"], 6);
    EXPECT_NEAR(point["ser"].get<double>(), exact, 4 * std::sqrt(exact / 1e5)) << link;
  }
  const lab::Json bpsk = swept_points("--modulation bpsk --edc repeat:n=2 --ebn0 6").at(0);
  EXPECT_EQ(bpsk["ser"], bpsk["ber_raw"]);
  EXPECT_NEAR(bpsk["esn0_db"].get<double>(), 6 - 10 * std::log10(2), 1e-9);
}

}  // namespace
}  // namespace linklab::testing
