#pragma once

#include <memory>

#include "linklab/link/channel.hpp"
#include "linklab/link/report.hpp"

namespace linklab {

// The way of a short burst through a link that is only a mapper, perhaps behind one corrector, with noise and
// perhaps fading on its points. It counts exactly what a Transmitter and a Reception would. It is faster, since such a
// burst needs none of the frames and copies that they keep.
class BareLink {
 public:
  static bool fits(const Link& link, const ChannelOptions& channel);

  BareLink(const Link& link, const ChannelOptions& channel, const Energy& energy, std::uint64_t stream);
  BareLink(const BareLink&) = delete;
  BareLink& operator=(const BareLink&) = delete;
  ~BareLink();

  // Adds a full burst to the tally.
  void send(std::uint64_t index, std::span<const Bit> message, Tally& tally);

  // Of the latest burst, without the padding of its last symbol.
  [[nodiscard]] std::span<const Bit> sent_chips() const;
  [[nodiscard]] std::span<const Bit> decided_chips() const;

 private:
  struct Chain;
  std::unique_ptr<Chain> chain_;
};

}  // namespace linklab
