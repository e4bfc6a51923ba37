#include "linklab/core/framing.hpp"
#include "linklab/core/registry.hpp"

namespace linklab {
namespace {

// Frames all have the longest legal size, but for the last, so they need no marks.
class NoFraming final : public Framing {
 public:
  [[nodiscard]] FramingTraits traits() const override {
    return {.whole_bytes = false, .check_inside = true, .marks_frames = false};
  }

  void wrap(BitEditor& content) const override { content.copy(content.left()); }

  Candidate unwrap(BitEditor& line, Search search) const override {
    if (line.left() < search.max_content_bits && !search.at_end) return {Candidate::unfinished};
    line.copy(std::min(line.left(), search.max_content_bits));
    return {Candidate::frame};
  }
};

}  // namespace

void add_no_framing(Registry& registry) {
  registry.add(FramingScheme{
      .name = "none",
      .summary = "Nothing marks a frame. Each but the last holds --max-payload bytes.",
      .examples = {{"none", "01001000", "01001000"}},
      .make = [](const Args&) { return std::make_unique<NoFraming>(); },
  });
}

}  // namespace linklab
