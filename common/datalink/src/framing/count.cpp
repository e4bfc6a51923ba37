#include "findings.hpp"
#include "linklab/core/framing.hpp"
#include "linklab/core/registry.hpp"

namespace linklab {
namespace {

class CountFraming final : public Framing {
 public:
  explicit CountFraming(bool counts_itself) : own_size_(counts_itself ? 1 : 0) {}

  [[nodiscard]] FramingTraits traits() const override {
    return {.max_content_bits = 8 * (255 - own_size_), .flag_name = "count", .has_empty_frames = true};
  }

  void wrap(BitEditor& content) const override {
    content.insert(Mark::flag, content.left() / 8 + own_size_, 8);
    content.copy(content.left());
  }

  Candidate unwrap(BitEditor& line, Search search) const override {
    if (line.left() < 8) return found::unfinished;
    const std::size_t count = line.byte();
    if (count < own_size_ || (count == own_size_ && !search.any_sender))
      return {Candidate::broken, "the count leaves no room for a payload"};
    const std::size_t content_bits = 8 * (count - own_size_);
    if (content_bits > search.max_content_bits) return {Candidate::broken, "the count is beyond --max-payload"};
    line.skip(Mark::flag, 8);
    if (line.left() < content_bits) return found::unfinished;
    line.copy(content_bits);
    return {Candidate::frame};
  }

 private:
  std::size_t own_size_;
};

}  // namespace

void add_count(Registry& registry) {
  registry.add(FramingScheme{
      .name = "count",
      .summary = "A byte with the frame's length comes first. One bad count costs the rest of the burst.",
      .parameters = {flag_parameter("self", true, "The length includes the count's own byte.")},
      .examples = {{"count", "01001000 01101001", "00000011 01001000 01101001"},
                   {"count:self=false", "01001000 01101001", "00000010 01001000 01101001"}},
      .make = [](const Args& args) { return std::make_unique<CountFraming>(args.flag("self")); },
  });
}

}  // namespace linklab
