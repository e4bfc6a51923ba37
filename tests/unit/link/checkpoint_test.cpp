#include <gtest/gtest.h>

#include "linklab/link/receiver.hpp"
#include "linklab/link/transmitter.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

// These chains keep most of their work for the end of the burst.
TEST(Checkpoint, IsCalledWhileAWholeBurstIsDecodedAtOnce) {
  const Bits message = random_bits(8 * 1000 * 64, 1);
  for (const std::string flags : {"--edc conv+rs", "--edc conv+interleave", "--edc conv --corrector-position inside"}) {
    const Link link(bare_options("--framing cobs --max-payload 1000 --frames-per-burst 64 " + flags));
    Transmitter transmitter(link);
    Receiver receiver(link);
    int calls = 0;
    receiver.set_checkpoint([&] { ++calls; });
    receiver.begin_burst(0, transmitter.begin_burst(0, message).lengths);
    for (std::vector<float> block; transmitter.next_samples(block);) receiver.push_samples(block);
    calls = 0;
    EXPECT_EQ(receiver.end_burst().delivered_bits(), message) << flags;
    EXPECT_GE(calls, 10) << flags;
  }
}

}  // namespace
}  // namespace linklab::testing
