#include <array>

#include "e2e/lab_support.hpp"

namespace linklab::testing::lab {
namespace {

TEST(FigureFiles, LeaveATableAlone) {
  const Scratch scratch;
  const std::string rows = "bits,word\n0,01\n1,10\n";
  for (const auto& [line, flag, name] :
       {std::array{"run A", "--plot", "code.svg"}, std::array{"encode A", "--plot", "code.svg"},
        std::array{"decode --levels +-", "--plot", "code.svg"}, std::array{"analyze", "--plot", "code.svg"},
        std::array{"analyze", "--diagram", "code.dot"}}) {
    const std::string path = scratch.write(name, rows);
    expect_refusal(command(line, {"--line-code", "mbnb:table=" + path, flag, path}), 2, {"would overwrite the table"});
    EXPECT_EQ(read_file(path), rows);
  }
}

TEST(FigureFiles, LeaveResultsAndConfigsAlone) {
  const Scratch scratch;
  const std::string results = scratch.path("misnamed.svg"), config = scratch.write("config.svg", "title = 'A'\n");
  printed("sweep --ebn0 0,1 --max-bits 1e3 --seed 1 --csv", {results});
  const std::string saved = read_file(results);
  expect_refusal({"plot", results}, 2, {"would overwrite the results"});
  EXPECT_EQ(read_file(results), saved);
  expect_refusal({"plot", results, "--config", config, "--plot", config}, 2, {"the same file as --config"});

  const std::string dot = scratch.write("config.dot", "p1 = 0.5\n");
  expect_refusal({"analyze", "ami", "--config", dot, "--diagram", dot}, 2, {"the same file as --config"});
}

}  // namespace
}  // namespace linklab::testing::lab
