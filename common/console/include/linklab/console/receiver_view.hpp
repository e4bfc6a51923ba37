#pragma once

#include <memory>
#include <string>

#include "linklab/console/terminal.hpp"
#include "linklab/core/tap.hpp"
#include "linklab/link/reception.hpp"

namespace linklab {

// Shows one transmission on its way back up: the layers of its first burst, the first frames' verdicts, and the text.
// Give tap() to the Reception, and call add_burst() after each end_burst(). The link must outlive the view.
class ReceiverView {
 public:
  explicit ReceiverView(const Link& link);
  ~ReceiverView();

  [[nodiscard]] Tap* tap();
  void add_burst(const BurstHeader& header, const Reception::Outcome& outcome);

  // Whole lines, none wider than the terminal. Print render_report() after them.
  [[nodiscard]] std::string render(const Report& report, const Terminal& terminal) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace linklab
