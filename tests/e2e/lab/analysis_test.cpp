#include "e2e/lab_support.hpp"

namespace linklab::testing::lab {
namespace {

using ::testing::HasSubstr;

TEST(Analyze, GivesMillersFigures) {
  const Json miller = result("analyze --line-code miller --at 0,0.5");
  EXPECT_EQ(miller["rate"], 0.5);
  EXPECT_EQ(miller["states"].size(), 4);
  EXPECT_EQ(miller["transitions"].size(), 8);
  EXPECT_EQ(miller["longest_run"], 2);
  EXPECT_EQ(miller["longest_run_input"], "101");
  EXPECT_EQ(miller["changes_per_bit"], 0.75);
  EXPECT_EQ(miller["polarity_proof"], true);
  EXPECT_EQ(miller["lines"], Json::array());
  ASSERT_EQ(miller["psd"].size(), 2);
  EXPECT_NEAR(miller["psd"][0]["density"].get<double>(), 0.1, 1e-9);
  EXPECT_TRUE(result("analyze nrz")["longest_run"].is_null());
}

TEST(Analyze, ComparesCodesAndPrintsTables) {
  EXPECT_THAT(printed("analyze --line-code ami,hdb3"), ::testing::ContainsRegex("\nami +1 +endless.*\nhdb3 +1 +3 "));
  EXPECT_THAT(printed("analyze --line-code 1b2b --table"), ::testing::ContainsRegex("\n11 +1 +forbidden\n"));
  const Json tables = result("analyze --line-code 4b5b --table");
  EXPECT_EQ(tables["encoding"][0]["word"], "11110");
  EXPECT_EQ(tables["decoding"].size(), 32);
}

TEST(Analyze, DrawsSpectraAndStates) {
  const Scratch folder;
  printed("analyze rz --plot", {folder.path("rz.svg"), "--diagram", folder.path("rz.dot")});
  EXPECT_THAT(read_file(folder.path("rz.svg")), HasSubstr("<svg"));
  EXPECT_THAT(read_file(folder.path("rz.dot")), ::testing::AllOf(HasSubstr("digraph"), HasSubstr("1/10")));
}

TEST(Analyze, RefusesWhatItCannotDo) {
  expect_refusal(command("analyze"), 2, {"--line-code"});
  expect_refusal(command("analyze ami --p1 1.5"), 2, {"--p1"});
  expect_refusal(command("analyze ami --at 1,x"), 2, {"--at"});
  expect_refusal(command("analyze ami --table"), 2, {"block code"});
  expect_refusal(command("analyze ami --diagram states.txt"), 2, {".dot"});
}

TEST(Identify, NamesTheConvention) {
  EXPECT_EQ(printed("identify --bits 1011000000 --levels +0-+000+00"), "hdb3\n");
  EXPECT_EQ(printed("identify --line-code ami --bits 0110 --levels", {"0 -5 5 0"}), "ami:first=neg\n");
  EXPECT_EQ(printed("identify --line-code miller --bits 11100101 --levels 0110011100011110"),
            "miller:levels=unipolar\n");
  EXPECT_EQ(printed("identify --line-code nrz:levels=polar --bits 01 --levels 01"), "nrz-polar:levels=polar\n");
  EXPECT_THAT(printed("identify --levels 0110011100011110"),
              ::testing::ContainsRegex("miller:levels=unipolar +11100101\n"));
}

TEST(Identify, MarksAWrongAnswer) {
  const Json miss = result("identify --bits 1011000000 --levels +0-++00+00", {}, 1);
  EXPECT_EQ(miss["line_code"], "hdb3");
  EXPECT_EQ(miss["exact"], false);
  EXPECT_EQ(miss["first_difference"], 4);
  EXPECT_THAT(miss["rule"].get<std::string>(), HasSubstr("alternate"));
  EXPECT_EQ(result("identify --line-code ami --levels +0+", {}, 1)["first_difference"], 2);
  expect_refusal(command("identify --bits 01"), 2, {"--levels"});
}

}  // namespace
}  // namespace linklab::testing::lab
