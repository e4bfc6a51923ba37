#include "e2e/lab_support.hpp"
#include "e2e/two_process_rig.hpp"
#include "linklab/link/link.hpp"
#include "support/links.hpp"

namespace linklab::testing::lab {
namespace {

constexpr std::string_view own_table = "bits,word,word_plus\n00,1101,0010\n01,0101,\n10,1010,\n11,0110,\n";
constexpr std::string_view own_levels = "1 1 -1 1 -1 -1 1 -1 -1 1 -1 1\n";  // of 00 00 01

TEST(UserTable, IsFoundByAnyPathAndBesideAConfig) {
  const Scratch scratch;
  const std::string spec = "mbnb:table=" + scratch.write("My C++ lab, 10:30.CSV", own_table);
  EXPECT_EQ(printed("encode --bits 000001 --line-code", {spec + ":align=true"}), own_levels);
  EXPECT_EQ(printed("encode --bits 00 --quiet --line-code", {spec + "+mlt3,ami"}),
            spec + "+mlt3: 1 0 0 -1\nami: 0 0\n");
  const std::string config = scratch.write("lab.toml", "line-code = 'mbnb:table=My C++ lab, 10:30.CSV'");
  EXPECT_EQ(printed("encode --bits 000001 --config", {config}), own_levels);
  expect_refusal({"encode", "A", "--line-code", spec + ":aling=true"}, 2, {"Did you mean 'align'?"});
  expect_refusal({"encode", "A", "--line-code", spec + "x"}, 3, {"10:30.CSVx"});
  expect_refusal({"run", "A", "--line-code", spec, "--output", spec.substr(11)}, 2, {"would overwrite the table"});
  expect_refusal({"encode", "A", "--line-code", "mbnb"}, 2, {"mbnb:table=FILE"});
}

TEST(UserTable, IsRefusedWithTheLinesAtFault) {
  const Scratch scratch;
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"0,01,\n1,10,01\n", "the word 01 stands on lines 2 and 3"},
      {"0,01\n0,10\n", "the bits 0 stand on lines 2 and 3"},
      {"00,001\n01,010\n11,100\n", "no row has the bits 10"},
      {"00,001\n01,010\n10,0110\n11,100\n", "line 4 has the word 0110"},
      {"0,01\n1,1O\n", "line 3: word must be 0s and 1s, not '1O'"},
      {"0,00000000000000001\n", "line 2: word has 17 digits"},
      {"0,100\n1,101\n10,110\n11,111\n", "leading zeros seem lost"},
      {"", "no rows"}};
  for (const auto& [rows, phrase] : cases) {
    const std::string path = scratch.write("bad.csv", "bits,word,word_plus\n" + rows);
    expect_refusal({"encode", "A", "--line-code", "mbnb:table=" + path}, 2, {phrase});
  }
}

TEST(UserTable, GetsBackTheZerosThatASpreadsheetDropped) {
  const Scratch scratch;
  const std::string path =
      scratch.write("t.csv", "Bits;Word;Word Plus\r\n0;1101;10\r\n1;101;\r\n10;1010;\r\n11;110;\r\n");
  EXPECT_EQ(printed("encode --bits 000001 --line-code", {"mbnb:table=" + path + ":chips=4"}), own_levels);
}

TEST(UserTable, IsNeverOpenedByALink) {
  const Scratch scratch;
  const LinkOptions options{.line_code = "mbnb:table=" + scratch.write("t.csv", own_table)};
  EXPECT_THAT(usage_error([&] { const Link link(options); }), ::testing::HasSubstr("were not supplied"));
}

TEST(UserTable, TravelsToAReceiverThatLacksTheFile) {
  const Scratch scratch;
  scratch.write("only-here.csv", own_table);
  Rig rig;
  const Finished sent = run({"/bin/sh",
                             {"-c", R"(cd "$1" && "$0" --connect "$2" --line-code mbnb:table=only-here.csv --json Hi)",
                              std::string(LINKLAB_BIN_DIR) + "/linklab-tx", scratch.path(""), rig.address}});
  ASSERT_EQ(sent.status, 0) << sent.err;
  EXPECT_EQ(json_lines(rig.stop().out).at(0).at("payload_hex"), "4869");
}

TEST(SideBySide, GivesAnObjectForEachCodeWithItsPulses) {
  const auto objects = json_lines(printed("encode --line-code b8zs,nrzi,b8zs:rz=true --bits 1000000001 --json"));
  ASSERT_EQ(objects.size(), 3U);
  EXPECT_EQ(objects[0], Json::parse(R"({"bits": "1000000001", "line_code": "b8zs", "levels": [1,0,0,0,1,-1,0,-1,1,-1],
      "b_pulses": [5, 8], "v_pulses": [4, 7], "counts": {"marks": 2, "zeros": 4, "b": 2, "v": 2}})"));
  EXPECT_FALSE(objects[1].contains("counts"));
  EXPECT_EQ(objects[2].at("counts"), objects[0].at("counts"));
  EXPECT_EQ(objects[2].at("v_pulses"), Json({8, 14}));
  EXPECT_EQ(result("encode --line-code b8zs --bits 1000000001"), objects[0]);
}

TEST(SideBySide, DrawsEveryCodeWithinTheWidth) {
  for (const std::size_t width : {32, 80}) {
    const Finished drawn = run({"linklab", command("encode --line-code all Hi"), {{"COLUMNS", std::to_string(width)}}});
    ASSERT_EQ(drawn.status, 0) << drawn.err;
    EXPECT_THAT(drawn.out, ::testing::AllOf(::testing::HasSubstr("diff-manchester"), ::testing::HasSubstr("8b10b")));
    EXPECT_THAT(drawn.out, ::testing::Not(::testing::HasSubstr("…")));
    for (const std::string_view line : split(drawn.out, '\n')) {
      EXPECT_LE(std::ranges::count_if(line, [](char byte) { return (byte & 0xC0) != 0x80; }), width) << line;
    }
  }
}

}  // namespace
}  // namespace linklab::testing::lab
