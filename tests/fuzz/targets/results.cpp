// The columns to draw on the first two lines, and then a sweep's saved results.
#include "common.hpp"
#include "linklab/report/curves.hpp"
#include "linklab/sweep/grid.hpp"

namespace linklab::fuzz {
namespace {

const Grid& saved_grid() {
  static const Grid grid({{"modulation", "ask,bpsk"}, {"ebn0", "0,4"}, {"max-bits", "2000"}}, 1);
  return grid;
}

void use_results(std::string_view input) {
  const std::string x(take_line(input)), y(take_line(input));
  if (x == "resume") return saved_grid().check_saved("saved", read_unfinished_results("saved", input));
  const std::vector<Record> records = read_results("saved", input);
  std::string rewritten = csv_header();
  for (const Record& record : records) rewritten += csv_row(record);
  require(read_results("rewritten", rewritten).size() == records.size(), "rewritten results keep their rows");
  const Bytes svg = curves_figure(records, {.x = x, .y = y}).render(figure::Format::svg);
  require(svg.size() < 1'000'000, "a figure of a few rows is small");
}

std::vector<std::string> result_seeds() {
  std::string csv = csv_header();
  for (std::size_t point = 0; point < saved_grid().size(); ++point)
    csv += csv_row(saved_grid().record(point, run_point(saved_grid().simulation(point), saved_grid().rule())));
  return {"\nber\n" + csv, "sigma\ngoodput\n" + csv, "resume\n\n" + csv,
          "\nber\nframing;edc;scrambler;line_code;modulation;level;ebn0_db;snr_db;sigma;flip_rate;bits;bit_errors;ber;"
          "ber_low;ber_high;engine;format_version\nnone;none;none;ami;ask;sigma;1;1;0,5;0;10;1;0,1;0;0,3;symbol;1\n"
          "none;none;none;ami;ask;sigma;1;1;2;0;10;0;0;0;0,3;rare;1\n"};
}

}  // namespace

Target results_target() { return {"results", use_results, result_seeds}; }

}  // namespace linklab::fuzz
