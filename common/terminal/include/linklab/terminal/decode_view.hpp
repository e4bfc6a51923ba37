#pragma once

#include "linklab/link/decoded.hpp"
#include "linklab/link/link.hpp"
#include "linklab/link/trace.hpp"
#include "linklab/terminal/page.hpp"

namespace linklab {

// Shows a signal on its way up when nobody knows what was sent, as in `decode`.
// Give tap() to the RecordingReceiver. The link must outlive the view.
class DecodeView {
 public:
  explicit DecodeView(const Link& link);

  [[nodiscard]] Tap* tap() { return &trace_; }

  void show(view::Page& page, const Decoded& decoded) const;

 private:
  const Link& link_;
  Trace trace_;
};

}  // namespace linklab
