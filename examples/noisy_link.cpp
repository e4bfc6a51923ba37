// Sends a message through ever more noise, and shows what the Hamming code corrects.
#include <iostream>
#include <linklab/link.hpp>

int main() {
  using namespace linklab;
  const Link link({.edc = "crc32+hamming74", .modulation = "bpsk", .max_payload = 8});
  const Bits message = to_bits("The quick brown fox jumps over the lazy dog");

  for (const double ebn0_db : {12.0, 7.0, 2.0}) {
    const ChannelOptions channel{.noise = {NoiseLevel::ebn0_db, ebn0_db}, .seed = 1};
    const Tally tally = transmit(link, channel, message).tally;
    std::cout << ebn0_db << " dB: " << tally.raw_bit_errors << " bits wrong on the line, " << tally.bit_errors
              << " after correction; " << tally.frames_ok << " of " << tally.frames_sent << " frames arrived\n";
  }
}
