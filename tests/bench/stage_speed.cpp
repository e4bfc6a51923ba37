// Times each registered line code and scrambler on random bits, in pieces as a link would give them.
// Usage: stage_speed BITS. It prints a line for each: the spec, then bits a second to encode and to decode.
#include <chrono>
#include <iostream>
#include <random>

#include "linklab/link/link.hpp"

namespace linklab {
namespace {

constexpr std::size_t piece = 8192;

// The best of a few rounds, in seconds.
template <class Value>
double time_stage(Stage<Value>& stage, std::span<const Value> in) {
  double best = std::numeric_limits<double>::max();
  std::vector<Value> out;
  Marks marks;
  for (int round = 0; round < 5; ++round) {
    const auto start = std::chrono::steady_clock::now();
    for (std::size_t at = 0; at < in.size(); at += piece) {
      out.clear();
      marks.clear();
      stage.push(at_most(in.subspan(at), piece), out, marks);
    }
    stage.finish(out, marks);
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

void time_code(const std::string& spec, const Code& code, const Bits& bits) {
  Bits chips;
  Marks marks;
  const auto encoder = code.encoder();
  encoder->push(bits, chips, marks);
  encoder->finish(chips, marks);
  std::vector<Soft> received;
  append_soft(received, chips);
  const auto count = static_cast<double>(bits.size());
  std::cout << spec << ' ' << count / time_stage<Bit>(*encoder, bits) << ' '
            << count / time_stage<Soft>(*code.decoder(), received) << '\n';
}

void time_all(std::size_t count) {
  std::mt19937 random(1);
  Bits bits(count);
  for (Bit& bit : bits) bit = random() & 1;
  const Registry& registry = builtin_registry();
  for (const SchemeInfo* scheme : registry.schemes()) {
    for (const Example& example : scheme->examples) {
      if (example.spec.find("table=") != std::string::npos) continue;
      if (scheme->kind == SchemeKind::line_code) time_code(example.spec, *registry.make_line_code(example.spec), bits);
      if (scheme->kind == SchemeKind::scrambler) time_code(example.spec, *registry.make<Scrambler>(example.spec), bits);
    }
  }
}

}  // namespace
}  // namespace linklab

int main(int argc, char** argv) { linklab::time_all(argc > 1 ? std::stoul(argv[1]) : 1000000); }
