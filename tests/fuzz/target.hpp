#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace linklab::fuzz {

// One kind of input. libFuzzer and the replay test both run these.
struct Target {
  std::string name;
  void (*use)(std::string_view input);
  std::vector<std::string> (*seeds)();  // good inputs, made from the registry, so that a new scheme is fuzzed too

  // A refusal is a right answer. Any other exception, a crash or a hang is a fault.
  void run(std::string_view input) const;
};

const std::vector<Target>& targets();

// The names of every option, scheme and parameter.
std::vector<std::string> dictionary();

}  // namespace linklab::fuzz
