#pragma once

#include "linklab/cli/outputs.hpp"
#include "linklab/cli/plot.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/input/message.hpp"
#include "linklab/net/client.hpp"
#include "linklab/terminal/transmitter_view.hpp"
#include "linklab/wire/options.hpp"

namespace linklab {

// This line cannot be sent, and none of it was. The connection can carry the next.
struct Unsendable : UsageError {
  using UsageError::UsageError;
};

// Sends messages over one connection, each as a transmission of its own.
class Sender {
 public:
  Sender(const Link& link, const Settings& channel_request, Client& client, Outputs& outputs, PlotFile& plot_file);

  // Sends the message that the source has begun, and returns the receiver's report. The view may be null.
  Report send(MessageSource& source, TransmitterView* view);

  [[nodiscard]] const ChannelOptions& request() const { return request_; }

 private:
  const Link& link_;
  ChannelOptions request_;
  std::optional<double> sigma_;
  wire::Options options_;
  Client& client_;
  Outputs& outputs_;
  PlotFile& plot_file_;
};

}  // namespace linklab
