#include "findings.hpp"
#include "linklab/core/framing.hpp"
#include "linklab/core/registry.hpp"
#include "low_bit_first.hpp"

namespace linklab {
namespace {

class Hdlc final : public Framing {
 public:
  explicit Hdlc(const Args& args)
      : opening_(args.whole("opening")), closing_(args.whole("closing")), least_bits_(8 * args.whole("min")) {}

  [[nodiscard]] FramingTraits traits() const override {
    return {.check_inside = true, .delimiter_bits = 8, .any_alignment = true};
  }

  void wrap(BitEditor& content) const override {
    for (std::size_t i = 0; i < opening_; ++i) content.insert(Mark::flag, flag, 8);
    for (LowBitFirst writer(content, 5); content.left() > 0;) writer.copy_byte();
    for (std::size_t i = 0; i < closing_; ++i) content.insert(Mark::flag, flag, 8);
  }

  Candidate unwrap(BitEditor& line, Search search) const override {
    if (line.bit() == 1) return found::idle(line, 1);  // a line at rest
    if (line.left() < 8) return found::unfinished;
    if (line.byte() != flag) return found::no_flag;
    line.skip(Mark::flag, 7);
    if (line.left() >= 8 && line.byte() == flag) return {Candidate::idle};  // the next flag shares this one's last 0
    line.skip(Mark::flag, 1);

    for (unsigned ones = 0; line.left() >= 8;) {
      if (ones == 5) {
        if (line.bit() == 1)
          return too_short(line) ? Candidate{Candidate::idle}
                                 : Candidate{Candidate::broken, "it was aborted by a run of 1s"};
        line.skip(Mark::stuffing, 1);
        ones = 0;
      } else if (line.byte() == flag) {
        return close(line);
      } else if (line.written() >= search.max_content_bits + 8) {
        return found::too_long;
      } else {
        ones = (ones + 1) * line.bit();
        line.copy(1);
      }
    }
    return search.at_end && line.written() < 8 ? Candidate{Candidate::idle} : found::unfinished;
  }

 private:
  static constexpr std::uint8_t flag = 0x7E;

  [[nodiscard]] bool too_short(const BitEditor& line) const { return line.written() < least_bits_; }

  [[nodiscard]] Candidate close(BitEditor& line) const {
    const bool whole = line.written() > 0 && line.written() % 8 == 0;
    if (too_short(line) && !whole) return {Candidate::idle};
    line.skip(Mark::flag, 8);
    line.reverse_bytes();
    if (!whole) return {Candidate::broken, "it does not hold whole bytes"};
    return {
        .kind = Candidate::frame, .reason = too_short(line) ? "it is short enough to be noise" : "", .shared_bits = 8};
  }

  std::size_t opening_, closing_, least_bits_;
};

}  // namespace

void add_hdlc(Registry& registry) {
  registry.add(FramingScheme{
      .name = "hdlc",
      .summary =
          "ISO 13239: flags, and between them bytes lowest bit first, with a 0 after five 1s. The check is inside.",
      .parameters = {whole_parameter("opening", "1", 1, 1000, "Flags before each frame."),
                     whole_parameter("closing", "1", 1, 1000, "Flags after it."),
                     whole_parameter(
                         "min", "1", 1, 1000,
                         "A frame of fewer bytes, with its check, is passed over as noise unless the check agrees.")},
      .examples = {{"hdlc", "11111000", "01111110 000111110 01111110"}},
      .make = [](const Args& args) { return std::make_unique<Hdlc>(args); },
  });
}

}  // namespace linklab
