#include "linklab/text/table_reader.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/links.hpp"

namespace linklab {
namespace {

// Each row as "line:name=volts".
std::string rows_in(std::string_view text, bool unfinished = false) {
  TableReader table("t.csv", text, {{"name"}, {"peak_volts", true, {"v"}}, {"comment", false}}, unfinished);
  std::string rows;
  while (table.next()) rows += fmt::format("{}:{}={} ", table.line(), table.cell(0), table.number(1));
  return rows;
}

TEST(SplitCells, TakesOffQuotesAndGoesOnWithAnOpenOne) {
  std::vector<std::string> cells;
  EXPECT_TRUE(split_cells(R"(a,, "b,""c""",5" disk,"d)", ',', cells));
  EXPECT_FALSE(split_cells(R"(,e",)", ',', cells, true));
  EXPECT_THAT(cells, ::testing::ElementsAre("a", "", R"(b,"c")", R"(5" disk)", "d,e", ""));
}

TEST(LineReader, KnowsEachLineEndInPiecesOfAnySize) {
  for (const std::size_t size : {1, 2, 3, 1000}) {
    std::string_view text = "a\r\n\rbc\n\r\nd";
    LineReader lines("t", [&] {
      const std::string_view piece = text.substr(0, size);
      text.remove_prefix(piece.size());
      return piece;
    });
    std::string seen;
    while (lines.next()) seen += fmt::format("{}:{}{}", lines.number(), lines.text(), lines.ended() ? "" : " ");
    EXPECT_EQ(seen, "1:a 2: 3:bc 4: 5:d") << size;
  }
}

TEST(TableReader, PassesOverTheCutRowOfAnUnfinishedFile) {
  EXPECT_EQ(rows_in("name,v\na,1\nb,2", true), "2:a=1 ");
  EXPECT_EQ(rows_in("name,v\na,1\n\"b\nc\n", true), "2:a=1 ");
  EXPECT_EQ(rows_in("name,v\n# a 5\" disk\na,1\nb,2\r", true), "3:a=1 4:b=2 ");
}

TEST(TableReader, ReadsTablesAsTheyAreSaved) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"name,peak_volts\na,1.5\nb,-2", "2:a=1.5 3:b=-2 "},
      {"\xEF\xBB\xBF Peak Volts ;NAME;x\r\n1,234;a;\r\n;;\r\n2;b;c\r\n", "2:a=1.234 4:b=2 "},
      {"A name, and a title\r\r# note\rname\tV\ra\t0,5\r# one, more\rname\tV\rb\t1,250\r", "5:a=0.5 8:b=1.25 "},
      {"sep=:\nname:v\n=\"007\":1e3\n", "3:007=1000 "},
      {"name,v\n\"a, \"\"b\"\"\nc\",\"1,5\"\nd,2,,\n", "2:a, \"b\"\nc=1.5 4:d=2 "},
      {"# name   v\n  a   3  \n", "2:a=3 "}};
  for (const auto& [text, rows] : cases) EXPECT_EQ(rows_in(text), rows) << text;
}

TEST(TableReader, NamesTheLineOfWhatIsWrongOrUnclear) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "needs a header with the columns name, peak_volts. It is empty."},
      {"title\nname,amps\n", "Line 2 is 'name,amps'"},
      {"name,v,V\n", "line 1: two columns are called peak_volts"},
      {"name,v,coment\n", "'coment' looks like comment"},
      {"name,v\na,1,5\n", "line 2: this row has 3 cells"},
      {"name,v\na,\"1,234\"\n", "line 2: peak_volts is '1,234', which may group thousands"},
      {"name;v\na;0,5\nb;1.234\n", "line 3: peak_volts is '1.234'"},
      {"name,v\n\na,inf\n", "line 3: peak_volts must be a finite number, not 'inf'"},
      {"name,v\n\"a,1\nb,2\n", "line 2: a quote opens here"}};
  for (const auto& bad : cases) {
    EXPECT_THAT(testing::usage_error([&] { rows_in(bad.first); }), ::testing::HasSubstr(bad.second));
  }
}

}  // namespace
}  // namespace linklab
