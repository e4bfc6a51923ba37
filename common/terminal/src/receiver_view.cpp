#include "linklab/terminal/receiver_view.hpp"

#include <fmt/format.h>

#include <optional>

#include "layers/frame_list.hpp"
#include "layers/message.hpp"
#include "layers/way_up.hpp"
#include "linklab/report/words.hpp"

namespace linklab {

struct ReceiverView::State {
  const Link& link;
  MessageForm form;
  Trace trace{view::way_up_limits};
  view::FrameList frames{link, form};
  std::optional<view::SentBurst> first_sent = {};
  Bits message_start = {};
  std::uint64_t bursts = 0, message_bits = 0;
};

ReceiverView::ReceiverView(const Link& link, MessageForm form) : state_(new State{link, form}) {}
ReceiverView::~ReceiverView() = default;

Tap* ReceiverView::tap() { return &state_->trace; }

void ReceiverView::add_burst(const BurstHeader& header, const BurstOutcome& outcome) {
  State& state = *state_;
  if (state.bursts++ == 0) state.first_sent.emplace(state.link, header, outcome.score.tally);
  state.frames.add_burst(outcome.decoded, outcome.score.verdicts);
  state.message_bits += view::keep_delivered(outcome.decoded, state.message_start);
}

void ReceiverView::show(view::Page& page, const Report& report) const {
  const State& state = *state_;
  const Tally& tally = report.tally;
  page.title("Receiver", {fmt::format("{} → {} → {}", counted(tally.samples, "sample"),
                                      counted(tally.frames_ok + tally.frames_undetected, "frame"),
                                      message_size(state.message_bits))});
  if (tally.samples > 0 && state.first_sent && !state.trace.bursts().empty()) {
    if (state.bursts > 1) page.heading("Burst 1", {"of " + grouped(state.bursts) + "; the others come the same way"});
    const view::SentBurst& sent = *state.first_sent;
    view::show_way_up(page, state.link, state.trace.bursts().front(), &sent, sent.tally.violations);
    state.frames.show(page, state.trace, sent.information);
  }
  view::show_received_message(page, state.message_start, state.message_bits, state.form);
  page.blank_line();
}

}  // namespace linklab
