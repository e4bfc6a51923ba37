#pragma once

#include <vector>

#include "buffered_stage.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// Turns a burst's message into frames: it cuts, checks, frames and, where they go inside, applies the correctors.
class FrameBuilder {
 public:
  explicit FrameBuilder(const Link& link);

  // The result lasts until the next call, and no longer than `message`. Throws UsageError.
  std::span<const Bit> build(std::span<const Bit> message, const Monitor& monitor);
  [[nodiscard]] std::span<const std::size_t> frame_ends() const { return ends_; }

 private:
  void require_fit(std::size_t message_bits) const;
  void add_checks();
  void add_inner_code(unsigned index);
  void add_framing();
  void pad_to_bytes(std::size_t frame_size, Bits& out);

  // Makes the next layer, by calling `edit(frame, out)` for each frame. Its marks count from the start of both.
  template <class Edit>
  void rewrite(const Layer& layer, Edit edit);

  const Link& link_;
  std::vector<std::unique_ptr<Encoder>> inner_encoders_;
  Monitor monitor_;
  Marks marks_;
  std::span<const Bit> frames_;    // back to back, as far as they are built
  std::vector<std::size_t> ends_;  // of each
  Bits current_, next_;
};

}  // namespace linklab
