#include <map>

#include "property/every_scheme.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

// Bits with long runs, which is where line codes differ.
Bits runs_of_bits() {
  Bits bits;
  for (const int length : *rc::gen::container<std::vector<int>>(rc::gen::inRange(0, 20))) {
    bits.resize(bits.size() + static_cast<std::size_t>(length), *rc::gen::element<Bit>(0, 0, 1));
    bits.push_back(*rc::gen::element<Bit>(0, 1));
  }
  return bits;
}

std::string swapped_wires(std::string levels) {
  for (char& level : levels) level = level == '0' ? '0' : static_cast<char>('+' + '-' - level);
  return levels;
}

bool has_run(const std::string& levels, std::size_t length, char level) {
  return levels.find(std::string(length, level)) != std::string::npos;
}

TEST(LineCodePromise, SubstitutionBoundsTheZeros) {
  for (const auto& promise : std::map<std::string, std::size_t>{{"b3zs", 3}, {"hdb3", 4}, {"b6zs", 6}, {"b8zs", 8}}) {
    check_property(promise.first, 100, [&] {
      RC_ASSERT(!has_run(encode_levels("--line-code " + promise.first, runs_of_bits()), promise.second, '0'));
    });
  }
}

TEST(LineCodePromise, ViolationsOfHdb3AndB3zsAlternate) {
  for (const std::string code : {"hdb3", "hdb3:parity=odd:first=neg", "b3zs"}) {
    check_property(code, 100, [&] {
      char last_mark = 0, last_violation = 0;
      for (const char level : encode_levels("--line-code " + code, runs_of_bits())) {
        if (level == '0' || std::exchange(last_mark, level) != level) continue;
        RC_ASSERT(std::exchange(last_violation, level) != level);
      }
    });
  }
}

TEST(LineCodePromise, EightBTenBKeepsItsDisparityAndRuns) {
  check_property("8b10b", 200, [] {
    const std::string levels = encode_levels("--line-code 8b10b", to_bits(*rc::gen::arbitrary<Bytes>()));
    int sum = -1;
    for (std::size_t i = 0; i < levels.size(); ++i) {
      sum += levels[i] == '+' ? 1 : -1;
      RC_ASSERT(std::abs(sum) <= (i % 10 == 9 ? 1 : 3));
    }
    RC_ASSERT(!has_run(levels, 6, '+') && !has_run(levels, 6, '-'));
  });
}

TEST(LineCodePromise, RunsAreBounded) {
  const std::map<std::string, std::size_t> longest = {{"biphase-l", 2}, {"biphase-m", 2}, {"diff-manchester", 2},
                                                      {"cmi", 3},       {"miller", 4},    {"nrzi:stuff=4", 5},
                                                      {"4b5b+nrzi", 4}};
  for (const auto& promise : longest) {
    check_property(promise.first, 50, [&] {
      const std::string levels = encode_levels("--line-code " + promise.first, runs_of_bits());
      RC_ASSERT(!has_run(levels, promise.second + 1, '+') && !has_run(levels, promise.second + 1, '-'));
    });
  }
}

TEST(LineCodePromise, TransitionCodesSurviveSwappedWires) {
  for (const std::string code : {"nrz-m", "nrz-s", "nrzi", "biphase-m", "biphase-s", "diff-manchester", "miller", "ami",
                                 "pseudoternary", "mlt3", "hdb3", "b3zs", "b8zs"}) {
    check_property(code, 50, [&] {
      const Bits bits = runs_of_bits();
      const Decoded decoded =
          decode_levels("--line-code " + code, swapped_wires(encode_levels("--line-code " + code, bits)));
      Bits received = decoded.delivered_bits();
      RC_ASSERT(received.size() == bits.size());
      if (!bits.empty()) received[0] = bits[0];
      RC_ASSERT(received == bits);
      RC_ASSERT(decoded.violation_count == 0U);
    });
  }
}

// A decoder that let illegal levels pass would mark wrong homework right.
TEST(LineCodePromise, LevelsWithoutViolationsAreWhatTheEncoderSends) {
  for (const std::string code :
       {"ami", "hdb3", "b3zs", "b8zs", "b6zs", "mlt3", "ami:rz=true", "cmi", "miller", "biphase-m", "diff-manchester",
        "nrzi:stuff=2", "3b4b", "8b10b", "4b5b", "4b5b+nrzi:stuff=2"}) {
    const std::string flags = "--line-code " + code;
    const std::string alphabet = Link(bare_options(flags)).alphabet() == Alphabet::ternary ? "-0+" : "-+";
    check_property(code, 100, [&] {
      // The start is left alone, since decoders take either polarity there.
      Bits bits = bits_of("11011001");
      append(bits, runs_of_bits());
      bits.resize(round_up(bits.size() + 1, 24));
      std::string levels = encode_levels(flags, bits);
      levels[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(8, levels.size()))] = *rc::gen::elementOf(alphabet);
      const Decoded decoded = decode_levels(flags, levels);
      if (decoded.violation_count == 0) RC_ASSERT(encode_levels(flags, decoded.delivered_bits()) == levels);
    });
  }
}

}  // namespace
}  // namespace linklab::testing
