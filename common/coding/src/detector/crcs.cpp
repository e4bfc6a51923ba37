#include <fmt/format.h>

#include "linklab/coding/crc.hpp"
#include "linklab/core/detector.hpp"
#include "linklab/core/registry.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/polynomial.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

Parameter generator_of_crc() {
  Parameter parameter = text_parameter(
      "generator", "The divisor, as 1101 or as x^3+x^2+1, in place of all the above. It implies packed.");
  parameter.without_sum = polynomial_digits;
  return parameter;
}

std::unique_ptr<Detector> make_long_division(const Args& args) {
  for (const char* other : {"width", "poly", "init", "refin", "refout", "xorout"}) {
    if (args.given(other)) args.refuse(fmt::format("generator defines the whole CRC, so leave out {}", other));
  }
  const std::string& digits = args.text("generator");
  if (digits.size() < 2 || digits.size() > 65 || digits[0] != '1' ||
      digits.find_first_not_of("01") != std::string::npos) {
    args.refuse(
        "generator must be 2 to 65 binary digits that begin with 1, such as 10011, or a sum such as x^4+x+1; not " +
        in_quotes(digits));
  }
  const CrcModel model{static_cast<unsigned>(digits.size() - 1), plain_digits(digits.substr(1), 2).value()};
  return std::make_unique<Crc>(model, !args.given("packed") || args.flag("packed"));
}

std::unique_ptr<Detector> make_any_crc(const Args& args) {
  if (args.given("generator")) return make_long_division(args);
  const auto width = static_cast<unsigned>(args.whole("width"));
  if (width != 16 && !args.given("poly")) args.refuse("a width needs its polynomial, as in crc:width=8:poly=0x07");
  const auto fitting = [&](const std::string& name) {
    const std::uint64_t value = args.whole(name);
    if (width < 64 && value >> width != 0) {
      args.refuse(fmt::format("{}={} does not fit width={}; it can be at most {:#x}{}", name, args.text(name), width,
                              (std::uint64_t{1} << width) - 1, name == "poly" ? ", without the highest term" : ""));
    }
    return value;
  };
  const CrcModel model{
      width, fitting("poly"), fitting("init"), args.flag("refin"), args.flag("refout"), fitting("xorout")};
  return std::make_unique<Crc>(model, args.flag("packed"));
}

auto make_named_crc(CrcModel model) {
  return [model](const Args& args) { return std::make_unique<Crc>(model, args.flag("packed")); };
}

}  // namespace

void add_crcs(Registry& registry) {
  constexpr std::uint64_t any = std::numeric_limits<std::uint64_t>::max();
  registry.add(DetectorScheme{
      .name = "crc32",
      .summary = "The CRC of IEEE 802.3 (CRC-32/ISO-HDLC), low byte first.",
      .parameters = {packed_crc_parameter()},
      .examples = {{"crc32", "01001000", "01001000 00101111 00100110 00000101 10101010"}},
      .make = make_named_crc({32, 0x04C11DB7, 0xFFFFFFFF, true, true, 0xFFFFFFFF}),
  });
  registry.add(DetectorScheme{
      .name = "crc8",
      .summary = "The CRC with polynomial 0x07 and all else zero (CRC-8/SMBUS).",
      .parameters = {packed_crc_parameter()},
      .examples = {{"crc8", "00000001", "00000001 00000111"}},
      .make = make_named_crc({8, 0x07}),
  });
  registry.add(DetectorScheme{
      .name = "crc",
      .summary = "Any CRC, right-aligned in whole bytes; or, with a generator, the textbook's long division.",
      .parameters = {whole_parameter("width", "16", 1, 64, "Bits in the check."),
                     whole_parameter("poly", "0x1021", 1, any, "The polynomial, without its highest term."),
                     whole_parameter("init", "0", 0, any, "The register's first value."),
                     flag_parameter("refin", false, "Each byte enters lowest bit first."),
                     flag_parameter("refout", false, "The result is reflected, and sent low byte first."),
                     whole_parameter("xorout", "0", 0, any, "The result is xored with this."), generator_of_crc(),
                     packed_crc_parameter()},
      .examples = {{"crc:generator=10011", "1101011011", "1101011011 1110"},
                   {"crc:generator=x^3+x^2+1", "10011010", "10011010 101"},
                   {"crc:width=4:poly=0x3", "00000001", "00000001 00000011"}},
      .make = make_any_crc,
  });
}

}  // namespace linklab
