#include <fmt/format.h>

#include <bit>

#include "linklab/core/registry.hpp"
#include "polar/polar_coder.hpp"

namespace linklab {
namespace {

class Polar final : public BlockCode {
 public:
  explicit Polar(const PolarCode& code)
      : BlockCode({.data_bits = code.k,
                   .check_bits = code.n - code.k,
                   .data_comes_first = false,
                   .words_at_once = Cancellation::word_lanes}),
        code_(code) {}

  [[nodiscard]] std::unique_ptr<WordCoder> coder() const override { return std::make_unique<PolarCoder>(code_); }
  [[nodiscard]] std::string design() const override {
    return fmt::format(
        "The data{} goes into the most reliable places of u, and the others are frozen at 0. The codeword is "
        "u G, where G turns two halves a and b, each already turned, into a + b and b.",
        code_.list > 1 ? ", and after it a CRC of 11 bits," : "");
  }
  [[nodiscard]] bool uses_soft_values() const override { return true; }
  [[nodiscard]] unsigned failure_bits() const override { return static_cast<unsigned>(code_.k / 4 + 1); }

  [[nodiscard]] std::size_t least_distance(std::uint64_t data_bits) const override {
    const auto rest = static_cast<std::size_t>(data_bits % code_.k);
    return std::min(data_bits >= code_.k ? code_.layout(code_.k).least_weight() : code_.n,
                    rest > 0 ? code_.layout(rest).least_weight() : code_.n);
  }

  [[nodiscard]] std::string explain_word(const Mark& mark) const override {
    if (mark.kind == Mark::failed) return fmt::format("none of the {} best paths passes the CRC", code_.list);
    return fmt::format("the codeword that it chose overrules {} bit{}", mark.detail, mark.detail == 1 ? "" : "s");
  }

 private:
  PolarCode code_;
};

std::unique_ptr<Corrector> make_polar(const Args& args) {
  const auto n = static_cast<std::size_t>(args.whole("n"));
  if (!std::has_single_bit(n))
    args.refuse(fmt::format("n must be a power of two, such as {} or {}", std::bit_floor(n), std::bit_ceil(n)));
  const PolarCode code{n, args.given("k") ? static_cast<std::size_t>(args.whole("k")) : n / 2,
                       static_cast<unsigned>(args.whole("list")), args.flag("adaptive")};
  if (code.crc_bits() >= n) args.refuse("a list adds a CRC of 11 bits, so n must be 16 or more");
  if (const std::size_t most = n - std::max<std::size_t>(code.crc_bits(), 1); code.k > most) {
    args.refuse(fmt::format("with n={}{}, k can be at most {}, and it is {}", n,
                            code.list > 1 ? " and a list's CRC of 11 bits" : "", most, code.k));
  }
  return std::make_unique<Polar>(code);
}

}  // namespace

void add_polar(Registry& registry) {
  registry.add(CorrectorScheme{
      .name = "polar",
      .summary = "A polar code in 5G's order of reliability, decoded by successive cancellation. The last block is "
                 "shortened.",
      .parameters = {whole_parameter("n", "1024", PolarLayout::shortest, PolarLayout::longest,
                                     "Bits in a codeword: a power of two."),
                     whole_parameter("k", "", 1, PolarLayout::longest - 1,
                                     "Bits of data in it. Without it, half of n."),
                     whole_parameter(
                         "list", "1", 1, Cancellation::longest_list,
                         "The paths that the decoder keeps. Above 1, 5G's CRC of 11 bits picks among them."),
                     flag_parameter("adaptive", true, "Use the list only where a single path fails the CRC.")},
      .examples = {{"polar:n=8:k=4", "1011", "10100101"}, {"polar:n=32:k=8:list=4", "00000000", std::string(32, '0')}},
      .make = make_polar,
  });
}

}  // namespace linklab
