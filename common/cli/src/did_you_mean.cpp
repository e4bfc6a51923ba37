#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "command_line.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

// What people and other tools call our flags. The nearest spelling of these would be the wrong cure.
struct OtherWords {
  std::string_view words, flags;  // each between spaces
};

constexpr OtherWords other_words[] = {
    {"noise noiselevel noisepower awgn", "sigma ebn0 snr"},
    {"noisestd noisesigma stddev std variance", "sigma"},
    {"ber errorrate biterrorrate", "flip-rate"},
    {"baud baudrate bitrate", "symbol-rate"},
    {"rate", "symbol-rate sample-rate"},
    {"sps samplesperbit", "samples-per-symbol"},
    {"host port address server", "connect listen"},
    {"message msg data", "text hex bits file"},
    {"input in", "file samples"},
    {"crc fec ecc checksum parity hamming detector corrector", "edc"},
    {"encoding code coding", "line-code edc"},
    {"payload framesize mtu", "max-payload"},
    {"drift skew", "clock-ppm"},
    {"verbose", "log-level"},
};

std::vector<std::string> flags_meant(std::string_view wrong, std::span<const std::string> known) {
  std::vector<std::string> meant;
  for (const auto& [words, flags] : other_words) {
    if (std::ranges::count(split(words, ' '), name_key(wrong)) == 0) continue;
    for (const std::string_view flag : split(flags, ' ')) {
      if (std::ranges::count(known, flag) > 0) meant.emplace_back(flag);
    }
    return meant;
  }
  if (auto guess = nearest(wrong, known)) meant.push_back(std::move(*guess));
  return meant;
}

}  // namespace

std::string did_you_mean(std::string_view wrong, std::span<const std::string> known, std::string_view dashes) {
  std::vector<std::string> meant = flags_meant(wrong, known);
  for (std::string& name : meant) name = fmt::format("'{}{}'", dashes, name);
  return meant.empty() ? "" : fmt::format("Did you mean {}? ", fmt::join(meant, " or "));
}

}  // namespace linklab
