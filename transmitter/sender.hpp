#pragma once

#include <vector>

#include "linklab/cli/outputs.hpp"
#include "linklab/cli/plot.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/input/message.hpp"
#include "linklab/net/client.hpp"
#include "linklab/terminal/transmitter_view.hpp"
#include "linklab/wire/link_settings.hpp"

namespace linklab {

// This line cannot be sent, and none of it was. The connection can carry the next.
struct Unsendable : UsageError {
  using UsageError::UsageError;
};

// Sends messages over one connection, each as a transmission of its own.
class Sender {
 public:
  Sender(const Link& link, Settings channel_request, Client& client, Outputs& outputs, PlotFile& plot_file)
      : link_(link),
        request_(parse_channel_options(channel_request)),
        options_{wire::link_settings(link.options()), std::move(channel_request), 0, link.options().files},
        client_(client),
        outputs_(outputs),
        plot_file_(plot_file) {}

  // Sends the message that the source has begun, and returns the receiver's report. The view may be null.
  Report send(MessageSource& source, TransmitterView* view);

  [[nodiscard]] const ChannelOptions& request() const { return request_; }

 private:
  const Link& link_;
  ChannelOptions request_;
  wire::Options options_;
  Client& client_;
  Outputs& outputs_;
  PlotFile& plot_file_;
  Bits bits_;
  std::vector<float> block_;
};

}  // namespace linklab
