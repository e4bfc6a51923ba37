// Link and channel options as lines of name=value, an empty line, and a message.
#include "common.hpp"
#include "linklab/cli/flags.hpp"

namespace linklab::fuzz {
namespace {

void use_specs(std::string_view input) {
  const Settings settings = take_settings(input);
  const Link link(link_options(settings));
  require(to_settings(Link(link.options()).options()) == to_settings(link.options()),
          "a link's own specs make the same link");
  const Settings channel = overlay({{"seed", "1"}}, Arguments(settings).channel_settings());
  send_if_affordable(link, parse_channel_options(channel), input);
}

std::vector<std::string> spec_seeds() {
  std::vector<std::string> seeds;
  for (const Settings& link : example_links()) seeds.push_back(settings_text(link) + "Hi~}");
  seeds.emplace_back("line-code=ami\nflip=1,2\nflip-chips=3\ndrop-chips=4\nflip-rate=0.1\nebn0=3\ninvert=true\n\nHi");
  seeds.emplace_back(
      "timing=recover\nline-code=manchester\ngain=2\nbandwidth=1\nac-coupling=0.01\ndelay=3.5\nclock-ppm=100\n"
      "jitter=0.01\nburst-rate=0.01\nsnr=20\n\nHi");
  return seeds;
}

}  // namespace

Target specs_target() { return {"specs", use_specs, spec_seeds}; }

}  // namespace linklab::fuzz
