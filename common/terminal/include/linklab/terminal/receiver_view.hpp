#pragma once

#include <memory>

#include "linklab/core/tap.hpp"
#include "linklab/input/message_form.hpp"
#include "linklab/link/reception.hpp"
#include "linklab/terminal/page.hpp"

namespace linklab {

// Shows one transmission on its way back up: the layers of its first burst, the first frames' verdicts, and the text.
// Give tap() and add_burst() to the Reception. The link must outlive the view.
class ReceiverView {
 public:
  explicit ReceiverView(const Link& link, MessageForm form = MessageForm::any);
  ~ReceiverView();

  [[nodiscard]] Tap* tap();
  void add_burst(const BurstHeader& header, const BurstOutcome& outcome);

  // show_report() follows it.
  void show(view::Page& page, const Report& report) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace linklab
