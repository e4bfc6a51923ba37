// Bits, hex, levels, lists and addresses as people type them. The first line picks the reader.
#include "linklab/input/typed.hpp"

#include <cmath>

#include "common.hpp"
#include "linklab/analysis/identify.hpp"
#include "linklab/net/address.hpp"
#include "linklab/sweep/grid.hpp"
#include "linklab/text/text.hpp"

namespace linklab::fuzz {
namespace {

void use_levels(std::string_view kind, std::string_view text) {
  const auto volts = parse_code_levels("--levels", text, kind == "polar" ? Alphabet::polar : Alphabet::ternary);
  require(std::ranges::all_of(volts, [](float level) { return std::isfinite(level); }), "levels are finite");
  const std::vector<int> levels = nearest_levels(volts);
  if (kind != "identify" || levels.size() > 40) return;
  static const std::vector<std::string> codes = {"hdb3", "manchester", "4b5b", "nrzi"};
  require(!identify(builtin_registry(), codes, levels, std::nullopt).empty(), "there is a match or a nearest miss");
}

void use_typed(std::string_view input) {
  const std::string_view kind = take_line(input);
  require(printable(printable(input)) == printable(input), "printable text needs no more escapes");
  if (kind == "bits") {
    const Bits bits = parse_bits("--bits", input);
    require(parse_bits("--bits", to_bit_string(bits)) == bits, "printed bits read back");
  } else if (kind == "hex") {
    const Bytes bytes = parse_hex("--hex", input);
    require(parse_hex("--hex", to_hex(bytes)) == bytes, "printed bytes read back");
  } else if (kind == "list") {
    const std::vector<double> list = parse_level_list("--ebn0", input);
    require(!list.empty() && list.size() <= max_grid_points, "a list of levels is within its limit");
  } else if (kind == "address") {
    const Address address = parse_listen_address("--listen", input);
    require(parse_listen_address("--listen", address.text()) == address, "a printed address reads back");
  } else {
    use_levels(kind, input);
  }
}

std::vector<std::string> typed_seeds() {
  return {"bits\n0b1011_0001",    "bits\n[1, 0, 1]",          "hex\n0x7E 0x48",       "hex\n7e:48",
          "list\n-2:0.5:4,9",     "address\n[::1]:7110",      "address\nlocalhost:0", "polar\n0110",
          "ternary\n+-0 \u22121", "ternary\n0.9\u00A0-1.1e0", "identify\n+000+-00-"};
}

}  // namespace

Target typed_target() { return {"typed", use_typed, typed_seeds}; }

}  // namespace linklab::fuzz
