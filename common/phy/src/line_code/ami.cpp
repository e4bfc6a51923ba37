#include "line_parameters.hpp"
#include "linklab/core/registry.hpp"
#include "word_decoder.hpp"

namespace linklab {
namespace {

// Either sign may come first, so swapped wires do no harm.
struct MarkReader {
  int last_sign = 0;

  template <std::size_t size>
  Reading operator()(std::span<const Soft, size> rails) {
    const Soft strongest = std::max(rails[0], rails[1]);
    const int sign = to_bit(strongest) * (rails[0] >= rails[1] ? 1 : -1);
    bool violation = sign * last_sign > 0 || std::min(rails[0], rails[1]) > 0;
    if constexpr (size == 4) violation = violation || std::max(rails[2], rails[3]) > 0;
    last_sign = sign == 0 ? last_sign : sign;
    return {strongest, violation};
  }
};

class Ami final : public LineCode {
 public:
  Ami(bool first_positive, bool rz) : LineCode(rule(first_positive, rz)), rz_(rz) {}

  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override {
    return rz_ ? word_decoder<4>(MarkReader{}) : word_decoder<2>(MarkReader{});
  }

 private:
  // The state is the sign of the next mark.
  static CodeRule rule(bool first_positive, bool rz) {
    const auto step = [rz](CodeRule::State sign, unsigned bit) -> CodeRule::Step {
      const std::string rest = rz ? "0" : "";
      if (bit == 0) return {"0" + rest, sign};
      return {(sign > 0 ? "+" : "-") + rest, -sign};
    };
    return {.alphabet = Alphabet::ternary, .start = first_positive ? 1 : -1, .step = step};
  }

  bool rz_;
};

}  // namespace

void add_ami(Registry& registry) {
  registry.add(LineCodeScheme{
      .name = "ami",
      .aliases = {"bipolar"},
      .summary = "0 is 0 V, and 1s alternate. Two marks of one sign are a violation.",
      .parameters = {first_parameter(), rz_parameter()},
      .examples = {{"ami", "0110", "0+-0"}, {"ami:first=neg:rz=true", "0110", "00-0+000"}},
      .make = [](const Args& args) { return std::make_unique<Ami>(args.text("first") == "pos", args.flag("rz")); },
  });
}

}  // namespace linklab
