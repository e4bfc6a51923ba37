#pragma once

#include <vector>

#include "linklab/console/message.hpp"
#include "linklab/console/outputs.hpp"
#include "linklab/console/transmitter_view.hpp"
#include "linklab/net/client.hpp"

namespace linklab {

// Sends messages over one connection, each as a transmission of its own.
class Sender {
 public:
  Sender(const Link& link, Settings channel_request, Client& client, Outputs& outputs)
      : link_(link),
        options_{to_settings(link.options()), std::move(channel_request)},
        client_(client),
        outputs_(outputs) {}

  // Sends the message that the source has begun, and returns the receiver's report. The view may be null.
  Report send(MessageSource& source, TransmitterView* view);

 private:
  const Link& link_;
  wire::Options options_;
  Client& client_;
  Outputs& outputs_;
  Bits bits_;
  std::vector<float> block_;
};

}  // namespace linklab
