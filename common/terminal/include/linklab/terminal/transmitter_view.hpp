#pragma once

#include <cstdint>

#include "linklab/input/message_form.hpp"
#include "linklab/link/burst.hpp"
#include "linklab/link/link.hpp"
#include "linklab/link/trace.hpp"
#include "linklab/terminal/page.hpp"

namespace linklab {

// Shows one message on its way down: the layers of its first burst, and a summary if there are more.
// Give tap() to the Transmitter, call add_burst() after each begin_burst(), and call show() once the last samples
// are made. The link must outlive the view.
class TransmitterView {
 public:
  explicit TransmitterView(const Link& link, MessageForm form = MessageForm::any);

  [[nodiscard]] Tap* tap() { return &trace_; }
  void add_burst(const BurstHeader& header);

  void show(view::Page& page) const;

 private:
  const Link& link_;
  MessageForm form_;
  Trace trace_;
  Bits message_start_;
  std::uint64_t bursts_ = 0, message_bits_ = 0, frames_ = 0, samples_ = 0;
};

}  // namespace linklab
