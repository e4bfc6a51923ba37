#include "findings.hpp"
#include "linklab/core/framing.hpp"
#include "linklab/core/registry.hpp"

namespace linklab {
namespace {

class BitStuffing final : public Framing {
 public:
  explicit BitStuffing(bool pad) : unit_(pad ? 8 : 1) {}

  [[nodiscard]] FramingTraits traits() const override { return {.whole_bytes = unit_ == 8, .delimiter_bits = 8}; }

  void wrap(BitEditor& content) const override {
    content.insert(Mark::flag, flag, 8);
    for (unsigned ones = 0; content.left() > 0;) {
      ones = (ones + 1) * content.bit();
      content.copy(1);
      if (ones == longest_ones) {
        content.insert(Mark::stuffing, 0, 1);
        ones = 0;
      }
    }
    content.insert(Mark::stuffing, 0, static_cast<unsigned>(round_up(content.written(), unit_) - content.written()));
    content.insert(Mark::flag, flag, 8);
  }

  Candidate unwrap(BitEditor& line, Search search) const override {
    if (line.left() < 8) return found::unfinished;
    if (line.byte() != flag) return found::no_flag;
    line.skip(Mark::flag, 7);
    const bool next_flag_shares_zero = line.left() >= 8 && line.byte() == flag;
    if (next_flag_shares_zero && search.any_sender && unit_ == 1) return {Candidate::idle};
    line.skip(Mark::flag, 1);
    for (unsigned ones = 0; line.left() >= 8;) {
      if (ones == longest_ones) {
        if (line.bit() == 1) return {Candidate::broken, "six 1s that are no flag"};
        line.skip(Mark::stuffing, 1);
        ones = 0;
      } else if (line.byte() == flag && (line.taken() & (unit_ - 1)) == 0) {
        return close(line, search);
      } else if (line.written() + 1 >= search.max_content_bits + unit_) {
        return found::too_long;
      } else {
        ones = (ones + 1) * line.bit();
        line.copy(1);
      }
    }
    return search.any_sender && search.at_end && line.written() == 0 ? Candidate{Candidate::idle} : found::unfinished;
  }

 private:
  static constexpr std::uint8_t flag = 0x7E;
  static constexpr unsigned longest_ones = 5;

  // Other senders let one flag close a frame and open the next.
  [[nodiscard]] Candidate close(BitEditor& line, Search search) const {
    if (line.written() == 0) return {Candidate::idle};
    line.retract(line.written() % unit_);
    line.skip(Mark::flag, 8);
    return {.kind = Candidate::frame, .shared_bits = search.any_sender ? 8U : 0U};
  }

  std::size_t unit_;  // frames are a multiple of this many bits
};

}  // namespace

void add_bit_stuffing(Registry& registry) {
  registry.add(FramingScheme{
      .name = "bit-stuffing",
      .summary = "01111110 opens and closes the frame. Inside it, a 0 follows every five 1s.",
      .parameters = {flag_parameter("pad", true,
                                    "Take whole bytes, and add zeros so that flags lie on byte boundaries.")},
      .examples = {{"bit-stuffing", "11111111", "01111110 11111011 10000000 01111110"},
                   {"bit-stuffing:pad=false", "0111111", "01111110 01111101 01111110"}},
      .make = [](const Args& args) { return std::make_unique<BitStuffing>(args.flag("pad")); },
  });
}

}  // namespace linklab
