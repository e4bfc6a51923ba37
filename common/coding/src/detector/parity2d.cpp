#include "linklab/core/detector.hpp"
#include "linklab/core/registry.hpp"

namespace linklab {
namespace {

class RowsAndColumns final : public Detector {
 public:
  [[nodiscard]] std::size_t check_size(std::size_t data_bits) const override {
    return 8 + round_up(divide_up(data_bits, 8), 8);
  }

  void append_check(std::span<const Bit> data, Bits& out) const override {
    const auto check = grow(out, check_size(data.size()));
    for (std::size_t at = 0; at < data.size(); ++at) {
      check[at % 8] ^= data[at];
      check[8 + at / 8] ^= data[at];
    }
  }
};

}  // namespace

void add_parity2d(Registry& registry) {
  registry.add(DetectorScheme{
      .name = "parity2d",
      .summary =
          "Each byte is a row. The xor of the rows comes first, then each row's even parity, up to a whole byte.",
      .examples = {{"parity2d", "01001000 01110011", "01001000 01110011 00111011 01000000"}},
      .make = [](const Args&) { return std::make_unique<RowsAndColumns>(); },
  });
}

}  // namespace linklab
