#include "sender.hpp"

#include "linklab/console/progress.hpp"
#include "linklab/link/transmitter.hpp"

namespace linklab {

Report Sender::send(MessageSource& source, TransmitterView* view) {
  Transmitter transmitter(link_, view != nullptr ? view->tap() : nullptr);
  const auto size_bits = source.size_bits();
  Progress progress("sending", size_bits ? std::optional(*size_bits / 8) : std::nullopt);

  client_.begin(options_);
  for (std::uint64_t index = 0; source.next_burst(bits_, link_.burst_payload_bits()); ++index) {
    const BurstHeader& header = transmitter.begin_burst(index, bits_);
    if (view != nullptr) view->add_burst(header);
    client_.send_header(header);
    while (transmitter.next_samples(block_, Client::best_block)) {
      outputs_.write_samples(block_);
      client_.send_samples(block_);
    }
    progress.advance(bits_.size() / 8);
  }
  Report report = client_.finish();
  outputs_.commit();
  return report;
}

}  // namespace linklab
