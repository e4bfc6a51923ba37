// Prints how many Gaussian draws a second the noise alone makes, on one core, and then the instruction set.
#include <chrono>
#include <iostream>

#include "linklab/channel/noise.hpp"
#include "linklab/phy/simd.hpp"

int main() {
  constexpr int rounds = 200000;
  const std::string instruction_set = linklab::simd::current();
  linklab::GaussianNoise noise;
  std::vector<float> samples(2048);
  const auto start = std::chrono::steady_clock::now();
  for (int round = 0; round < rounds; ++round) noise.add(samples, 1);
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  std::cout << rounds * static_cast<double>(samples.size()) / time.count() << ' ' << instruction_set << '\n';
}
