#pragma once

#include <string>

#include "linklab/console/terminal.hpp"
#include "linklab/link/decoded.hpp"
#include "linklab/link/link.hpp"
#include "linklab/link/trace.hpp"

namespace linklab {

// Shows a signal on its way up when nobody knows what was sent, as in `decode`.
// Give tap() to the SignalDecoder. The link must outlive the view.
class DecodeView {
 public:
  explicit DecodeView(const Link& link);

  [[nodiscard]] Tap* tap() { return &trace_; }

  // Whole lines, none wider than the terminal.
  [[nodiscard]] std::string render(const Decoded& decoded, const Terminal& terminal) const;

 private:
  const Link& link_;
  Trace trace_;
};

}  // namespace linklab
