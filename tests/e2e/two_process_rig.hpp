#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "support/process.hpp"

namespace linklab::testing {

using Words = std::vector<std::string>;

// A linklab-rx on a free port, and transmitters that go to it.
class Rig {
 public:
  explicit Rig(Words arguments = {"--json"});

  [[nodiscard]] Launch transmitter(Words arguments) const;
  [[nodiscard]] Finished send(Words arguments) const { return run(transmitter(std::move(arguments))); }

  // A transmitter that has sent one line, and waits for more.
  [[nodiscard]] std::unique_ptr<Process> typist(Words arguments = {}) const;

  Finished stop();

  Process receiver;
  const std::string address;
};

std::vector<nlohmann::json> json_lines(const std::string& text);
std::string random_bytes(std::size_t count, std::uint64_t seed);

}  // namespace linklab::testing
