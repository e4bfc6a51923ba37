#include "findings.hpp"
#include "linklab/core/framing.hpp"
#include "linklab/core/registry.hpp"
#include "low_bit_first.hpp"

namespace linklab {
namespace {

class Ethernet final : public Framing {
 public:
  [[nodiscard]] FramingTraits traits() const override {
    return {.check_inside = true,
            .delimiter_bits = 8,
            .any_alignment = true,
            .closed_by_signal = true,
            .rest = FramingTraits::Rest::silent,
            .flag_name = "preamble",
            .link_type = LinkType::ethernet};
  }

  void wrap(BitEditor& content) const override {
    content.insert(Mark::flag, 0xAAAAAAAAAAAAAAAB, preamble_bits);
    for (LowBitFirst writer(content, 0); content.left() > 0;) writer.copy_byte();
  }

  Candidate unwrap(BitEditor& line, Search search) const override {
    // Between frames a receiver sees scraps: link pulses, idle symbols, noise.
    if (line.left() < least_preamble + 10) return search.at_end ? found::idle(line, line.left()) : found::unfinished;
    std::size_t run = 1;
    while (run < line.left() && run <= 2 * preamble_bits && line.bit(run) != line.bit(run - 1)) ++run;
    if (run == line.left() && !search.at_end) return found::unfinished;
    if (run < least_preamble || run == line.left() || line.bit(run - 1) + line.bit(run) != 2) {
      // A receiver is unsure of the first few bits as it wakes.
      return begins_soon(line) ? found::idle(line, 1) : Candidate{Candidate::broken, "no preamble"};
    }
    line.skip(Mark::flag, run + 1);

    if (line.left() >= search.max_content_bits + 8) return found::signal_too_long;
    if (!search.at_end) return found::unfinished;
    line.copy(line.left() / 8 * 8);
    line.skip(Mark::stuffing, line.left());
    line.reverse_bytes();
    return {Candidate::frame};
  }

 private:
  static constexpr unsigned preamble_bits = 64;
  static constexpr std::size_t least_preamble = 22;

  static bool begins_soon(const BitEditor& line) {
    return line.byte(least_preamble) == 0xAA || line.byte(least_preamble) == 0x55;
  }
};

}  // namespace

void add_ethernet(Registry& registry) {
  registry.add(FramingScheme{
      .name = "ethernet",
      .summary = "Seven 55s and a D5, then the frame with its check, lowest bit first. The signal's end closes it; "
                 "over 8b10b, control symbols do.",
      .examples = {{"ethernet", "00000001",
                    "10101010 10101010 10101010 10101010 10101010 10101010 10101010 10101011 10000000"}},
      .make = [](const Args&) { return std::make_unique<Ethernet>(); },
  });
}

}  // namespace linklab
