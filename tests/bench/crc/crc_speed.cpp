// Times CRC-32 on a frame of Ethernet's size. It prints bits a second for the detector, and then for libdeflate alone.
#include <libdeflate.h>

#include <chrono>
#include <iostream>
#include <numeric>

#include "linklab/core/detector.hpp"
#include "linklab/link/link.hpp"

int main() {
  using namespace linklab;
  Bytes frame(1500);
  std::iota(frame.begin(), frame.end(), std::uint8_t{0});
  const Bits bits = to_bits(frame);
  const auto print_rate = [&](const auto& work) {
    constexpr int rounds = 200000;
    const auto start = std::chrono::steady_clock::now();
    for (int round = 0; round < rounds; ++round) work();
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    std::cout << static_cast<double>(bits.size()) * rounds / time.count() << '\n';
  };

  const auto detector = builtin_registry().make<Detector>("crc32");
  Bits check;
  print_rate([&] {
    check.clear();
    detector->append_check(bits, check);
  });
  print_rate([&] { libdeflate_crc32(0, frame.data(), frame.size()); });
}
