// A file's ending on the first line, a channel on the second, and then its contents.
#include "linklab/files/samples.hpp"

#include <array>
#include <cmath>

#include "common.hpp"
#include "support/process.hpp"

namespace linklab::fuzz {
namespace {

constexpr std::array<std::string_view, 4> sample_endings = {".wav", ".csv", ".f32", ".sigmf-meta"};

void use_sample_file(std::string_view input) {
  static const testing::Scratch scratch;
  const std::string ending(take_line(input)), channel(take_line(input));
  if (std::ranges::count(sample_endings, ending) == 0) return;
  if (ending == ".sigmf-meta") {
    const std::size_t end = std::min(input.find('\0'), input.size());  // the data follows a zero byte
    scratch.write("s.sigmf-data", input.substr(std::min(end + 1, input.size())));
    input = input.substr(0, end);
  }
  const auto reader =
      open_sample_reader(scratch.write("s" + ending, input), channel.empty() ? std::nullopt : std::optional(channel));
  const double rate = reader->sample_rate().value_or(1);
  require(std::isfinite(rate) && rate > 0 && std::isfinite(reader->start_time()), "a time axis is finite");
  std::vector<float> block;
  for (std::uint64_t count = 0; count < affordable_samples && reader->next(block); count += block.size()) {
    require(!block.empty() && std::ranges::all_of(block, [](float volts) { return std::isfinite(volts); }),
            "a reader gives finite samples");
  }
}

std::vector<std::string> sample_seeds() {
  std::vector<std::string> seeds = {
      ".csv\n2\nModel;X\r\nTime (ms);CH1 (mV);CH2 (V)\r\n0,0;1,5;2\r\n0,1;-1,5;2\r\n0,2;1,5;2\r\n",
      ".csv\n\nX,CH1,Start,Increment,\nSequence,Volt,-1e-3,2e-6\n0,1.0,\n1,-1.0,\n2,1.0,\n",
      ".csv\n\nRecord Length,3,,0,1\nSample Interval,1,,1,-1\n,,,2,1\n"};
  const testing::Scratch scratch;
  for (const std::string_view ending : sample_endings) {
    const auto paths = sample_file_paths(scratch.path("seed" + std::string(ending)));
    const auto writer = open_sample_writer(paths.front());
    writer->set_rate(8000);
    writer->write(std::array{0.5F, -1.0F, 0.0F, 1.0F});
    writer->commit();
    std::string& seed = seeds.emplace_back(std::string(ending) + "\n\n" + testing::read_file(paths.front()));
    if (paths.size() > 1) seed += '\0' + testing::read_file(paths.back());
  }
  return seeds;
}

}  // namespace

Target samples_target() { return {"samples", use_sample_file, sample_seeds}; }

}  // namespace linklab::fuzz
