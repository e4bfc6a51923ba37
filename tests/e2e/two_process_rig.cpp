#include "two_process_rig.hpp"

#include <csignal>

#include "linklab/text/text.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

Words with_words(Words arguments, const Words& more) {
  arguments.insert(arguments.begin(), more.begin(), more.end());
  return arguments;
}

}  // namespace

Rig::Rig(Words arguments)
    : receiver({"linklab-rx", with_words(std::move(arguments), {"--listen", "127.0.0.1:0"})}),
      address(receiver.wait_for_log("listening on ([^ ]+)")) {}

Launch Rig::transmitter(Words arguments) const {
  return {"linklab-tx", with_words(std::move(arguments), {"--connect", address})};
}

std::unique_ptr<Process> Rig::typist(Words arguments) const {
  Launch launch = transmitter(with_words(std::move(arguments), {"--json"}));
  launch.keep_input_open = true;
  auto process = std::make_unique<Process>(launch);
  process->write_input("first\n");
  process->wait_for_output("6669727374");
  return process;
}

Finished Rig::stop() {
  receiver.signal(SIGTERM);
  return receiver.wait();
}

std::vector<nlohmann::json> json_lines(const std::string& text) {
  std::vector<nlohmann::json> objects;
  for (const auto line : split(text, '\n'))
    if (!line.empty()) objects.push_back(nlohmann::json::parse(line));
  return objects;
}

std::string random_bytes(std::size_t count, std::uint64_t seed) {
  const Bytes bytes = to_bytes(random_bits(8 * count, seed));
  return {bytes.begin(), bytes.end()};
}

}  // namespace linklab::testing
