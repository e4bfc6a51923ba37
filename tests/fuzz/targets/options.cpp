// A config if the first line is "config", or else a command line with a word on each line. Either describes a sweep.
#include "command_line.hpp"
#include "common.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/sweep/grid.hpp"
#include "linklab/text/text.hpp"
#include "support/process.hpp"

namespace linklab::fuzz {
namespace {

Command command_with_most_flags(bool sweeps) {
  FlagGroup experiment;
  for (const auto& [name, value_name, help] : sweeps ? sweep_option_list() : std::vector<OptionInfo>())
    experiment.flags.push_back({std::string(name), std::string(value_name), std::string(help)});
  return {.name = "fuzz", .operand = "text", .groups = {link_flags(), channel_flags(), message_flags(), experiment}};
}

Settings read_options(std::string_view input) {
  static const testing::Scratch scratch;
  const Command command = command_with_most_flags(input.size() % 2 == 0);
  if (take_line(input) == "config") return read_config(scratch.write("c.toml", input), flags_of(all_groups(command)));
  const auto words = split(input, '\n');
  return parse_command_line(command, std::vector<std::string>(words.begin(), words.end()));
}

void use_options(std::string_view input) {
  Settings settings = overlay({{"ebn0", "3"}}, read_options(input));
  std::size_t points = 1;
  for (const auto& [name, value] : settings) {
    const bool is_level = name == "ebn0" || name == "snr" || name == "sigma" || name == "flip-rate";
    points *= is_level ? parse_level_list(name, value).size() : split(value, ',').size();
    if (points > 12) return;
  }
  settings["max-payload"] = "4";
  for (const char* name : {"frames-per-burst", "text"}) settings.erase(name);
  const Grid grid(settings, 1, [](const std::string&) { return "bits,word\n0,01\n1,10\n"; });
  const PointSimulation point = grid.simulation(0);
  if (point.link().sample_count(point.link().coded_size(100)) > affordable_samples / 4) return;
  const Record record = grid.record(0, run_point(point, {.max_bits = 64}));
  require(record.ber_low <= record.ber && record.ber <= record.ber_high, "an interval holds its estimate");
  grid.check_saved("saved", read_results("saved", csv_header() + csv_row(record)));
}

std::vector<std::string> option_seeds() {
  return {"config\nversion = 1\nedc = \"crc32+hamming74\"\nline-code = \"manchester\"\nebn0 = 9.5\nflip = [20, 4]\n",
          "config\nA title\nModulation = [\"ask\", \"fsk\"]\nsymbol_rate = 0,5\nsigma = \"0:1:2\"\ninvert = false\n",
          "config\nengine = \"rare\"\nmodulation = \"bpsk\"\nedc = \"hamming74\"\nprecision = 0.1\ntext = 'a'\n",
          "flags\n--modulation\nbpsk,8qam\n--ebn0\n-2:2:4\n--edc=parity\n--\n-hello",
          "flags\n--line-code\nmbnb:table=t.csv\n--flip-rate\n0.1,0.2\n--invert\n--seed\n0x10",
          "flags\n--engine=rare\n--modulation=fsk\n--line-code=manchester\n--snr=12\n"};
}

}  // namespace

Target options_target() { return {"options", use_options, option_seeds}; }

}  // namespace linklab::fuzz
