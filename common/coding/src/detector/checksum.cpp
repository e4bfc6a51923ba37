#include "linklab/core/detector.hpp"
#include "linklab/core/registry.hpp"

namespace linklab {
namespace {

class Checksum final : public Detector {
 public:
  explicit Checksum(unsigned width) : width_(width), ones_((std::uint64_t{1} << width) - 1) {}

  [[nodiscard]] std::size_t check_size(std::size_t /*data_bits*/) const override { return width_; }

  void append_check(std::span<const Bit> data, Bits& out) const override {
    append_word(out, ~folded(sum(data)), width_);
  }

  // As RFC 1071 has it, so both of ones'-complement's zeros pass.
  [[nodiscard]] bool accepts(std::span<const Bit> data, std::span<const Bit> check) const override {
    return folded(sum(data) + sum(check)) == ones_;
  }

 private:
  // A short last word is padded with zeros.
  [[nodiscard]] std::uint64_t sum(std::span<const Bit> bits) const {
    std::uint64_t total = 0;
    for (; bits.size() >= width_; bits = bits.subspan(width_)) {
      if (width_ < 8) total += to_word(bits.first(width_));
      for (unsigned at = 0; at + 8 <= width_; at += 8) total += std::uint64_t{byte_at(&bits[at])} << (width_ - 8 - at);
    }
    return total + (to_word(bits) << (width_ - bits.size()));
  }

  [[nodiscard]] std::uint64_t folded(std::uint64_t total) const {
    while (total > ones_) total = (total & ones_) + (total >> width_);
    return total;
  }

  unsigned width_;
  std::uint64_t ones_;
};

}  // namespace

void add_checksum(Registry& registry) {
  registry.add(DetectorScheme{
      .name = "checksum",
      .summary = "The Internet checksum (RFC 1071): the complement of the ones'-complement sum of the words.",
      .parameters = {choice_parameter("width", "16", {"4", "8", "16", "32"}, "Bits in a word.")},
      .examples = {{"checksum:width=8", "10101001 00111001", "10101001 00111001 00011101"},
                   {"checksum:width=4", "0111 1011 1100 0000 0110 0000", "0111 1011 1100 0000 0110 0000 1001"}},
      .make = [](const Args& args) { return std::make_unique<Checksum>(static_cast<unsigned>(args.whole("width"))); },
  });
}

}  // namespace linklab
