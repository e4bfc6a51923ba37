#include "linklab/terminal/decode_view.hpp"

#include "layers/frame_list.hpp"
#include "layers/message.hpp"
#include "layers/way_up.hpp"

namespace linklab {

DecodeView::DecodeView(const Link& link) : link_(link), trace_(view::way_up_limits) {}

void DecodeView::show(view::Page& page, const Decoded& decoded) const {
  page.title("Receiver", {});
  if (!trace_.bursts().empty())
    view::show_way_up(page, link_, trace_.bursts().front(), nullptr, decoded.violation_count);
  view::FrameList frames(link_, MessageForm::any);
  frames.add_burst(decoded, {});
  frames.show(page, trace_, {});
  Bits start;
  const std::uint64_t total_bits = view::keep_delivered(decoded, start);
  view::show_received_message(page, start, total_bits, MessageForm::any);
  page.blank_line();
}

}  // namespace linklab
