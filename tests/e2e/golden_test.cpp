// Today's programs against what each release wrote and offered. See tests/golden/README.md.
#include <filesystem>
#include <sstream>

#include "lab_support.hpp"
#include "linklab/link/link.hpp"
#include "linklab/link/presets.hpp"
#include "linklab/sweep/results.hpp"
#include "raw_socket.hpp"
#include "web_window.hpp"

namespace linklab::testing {
namespace {

using GoldenJson = nlohmann::json;

// The first place where `now` does not hold what `then` did, or nothing. Objects may have gained fields.
std::string first_loss(const GoldenJson& then, const GoldenJson& now, const std::string& place = "") {
  if (then.is_number_float() && now.is_number()) {
    const bool near = std::abs(then.get<double>() - now.get<double>()) <= 1e-6 * std::abs(then.get<double>()) + 1e-30;
    if (near) return "";
  }
  const bool alike = then.type() == now.type() && (then.is_object() || (then.is_array() && then.size() == now.size()));
  if (!alike) return then == now ? "" : place + " was " + then.dump() + ", and is " + now.dump();
  for (const auto& [key, value] : then.items()) {
    if (then.is_object() && !now.contains(key)) return place + '/' + key + " is gone";
    const GoldenJson& counterpart = then.is_object() ? now[key] : now[std::stoul(key)];
    if (std::string loss = first_loss(value, counterpart, place + '/' + key); !loss.empty()) return loss;
  }
  return "";
}

TEST(GoldenCheck, AllowsANewFieldAndNothingElse) {
  const auto then = R"({"a": [1, {"b": 0.5}], "c": null})"_json;
  EXPECT_EQ(first_loss(then, R"({"a": [1, {"b": 0.5, "new": 1}], "c": null})"_json), "");
  EXPECT_EQ(first_loss(then, R"({"a": [1, {"b": 0.5}]})"_json), "/c is gone");
  EXPECT_EQ(first_loss(then, R"({"a": [1, {"b": 0.6}], "c": null})"_json), "/a/1/b was 0.5, and is 0.6");
  EXPECT_NE(first_loss(then, R"({"a": [1], "c": null})"_json), "");
}

// The parameter is the release. A test works in a copy of its folder.
class Golden : public ::testing::TestWithParam<std::string> {
 protected:
  Golden() { std::filesystem::copy(folder_, copy.path("")); }

  [[nodiscard]] std::string stored(const std::string& name) const { return read_file(folder_ + '/' + name); }
  [[nodiscard]] GoldenJson stored_json(const std::string& name) const { return GoldenJson::parse(stored(name)); }
  [[nodiscard]] Launch in_copy(Launch launch) const {
    return after_shell("cd '" + copy.path("") + "'", std::move(launch));
  }

  void expect_same_answer(const GoldenJson& command) const {
    const std::string line = command["line"];
    const Finished done = run(in_copy({"linklab", lab::command(line, {"--json"})}));
    EXPECT_EQ(done.status, command["status"]) << line << '\n' << done.err;
    EXPECT_EQ(first_loss(command["prints"], json_lines(done.out)), "") << line;
  }

  // What the transmitter sends, and what the receiver then answers. One way, there is only the greeting and the rest.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> wire_turns() const {
    std::istringstream sent(stored("transmitter.wire")), answered(stored("receiver.wire"));
    const auto take = [](std::istream& in, std::size_t size) {
      std::string bytes(size, '\0');
      bytes.resize(static_cast<std::size_t>(in.read(bytes.data(), static_cast<std::streamsize>(size)).gcount()));
      return bytes;
    };
    std::vector<std::pair<std::string, std::string>> turns;
    for (const GoldenJson& sizes : stored_json("names.json").value("turns", "[[12, 28], [65536, 65536]]"_json))
      turns.emplace_back(take(sent, sizes[0]), take(answered, sizes[1]));
    return turns;
  }

  // Release 1.0 gave the soft decoders of these links only hard bits.
  static bool gains_from_soft_values(const std::string& line) {
    if (GetParam() != "1.0") return false;
    const Words links = {"crc8+repeat --corrector-position inside", "interleave+conv --corrector-position inside",
                         "checksum+repeat --scrambler none --line-code 3b4b",
                         "crc32+repeat --scrambler prbs23 --line-code 1b2b"};
    return std::ranges::any_of(links, [&](const std::string& link) { return line.find(link) != std::string::npos; });
  }

  void expect_fewer_losses(const GoldenJson& command) const {
    const std::string line = command["line"];
    const auto lost_share = [](const GoldenJson& counts) {
      return counts.contains("frames_sent")
                 ? 1 - counts["frames_ok"].get<double>() / counts["frames_sent"].get<double>()
                 : counts["frame_errors"].get<double>() / counts["frames"].get<double>();
    };
    const GoldenJson now = json_lines(run(in_copy({"linklab", lab::command(line, {"--json"})})).out);
    EXPECT_LE(lost_share(now.at(0)), lost_share(command["prints"].at(0))) << line;
  }

  // Of the commands in counts.json that begin so.
  void expect_counts(std::string_view start) const {
    std::size_t found = 0;
    for (const GoldenJson& command : stored_json("counts.json")) {
      if (!command["line"].get<std::string>().starts_with(start)) continue;
      gains_from_soft_values(command["line"]) ? expect_fewer_losses(command) : expect_same_answer(command);
      ++found;
    }
    EXPECT_GT(found, 0U);
  }

  const Scratch copy;

 private:
  std::string folder_ = LINKLAB_SOURCE_DIR "/tests/golden/" + GetParam();
};

std::vector<std::string> releases() {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(LINKLAB_SOURCE_DIR "/tests/golden")) {
    if (entry.is_directory()) names.push_back(entry.path().filename());
  }
  return names;
}

INSTANTIATE_TEST_SUITE_P(Release, Golden, ::testing::ValuesIn(releases()));

TEST_P(Golden, CommandsReadItsFilesAndPrintAndWriteWhatTheyDid) {
  for (const GoldenJson& command : stored_json("commands.json")) {
    const Words written = command.value("writes", Words());
    for (const std::string& name : written) std::filesystem::remove(copy.path(name));
    expect_same_answer(command);
    for (const std::string& name : written) EXPECT_EQ(read_file(copy.path(name)), stored(name)) << name;
  }
}

TEST_P(Golden, RunKeepsItsCounts) { expect_counts("run"); }
TEST_P(Golden, TheWaveformEngineKeepsItsCounts) { expect_counts("sweep --engine waveform"); }
TEST_P(Golden, TheSymbolEngineKeepsItsCounts) { expect_counts("sweep --engine symbol"); }
TEST_P(Golden, TheRareEngineKeepsItsCounts) { expect_counts("sweep --engine rare"); }
TEST_P(Golden, TheDefaultEngineKeepsItsCounts) { expect_counts("sweep --seed"); }

TEST_P(Golden, AnUnfinishedSweepResumesToItsResults) {
  const std::string whole = stored("results.csv");
  copy.write("results.csv", whole.substr(0, whole.size() * 2 / 3));
  const Finished done =
      run(in_copy({"linklab", lab::command("sweep --config config.toml --csv results.csv --resume")}));
  ASSERT_EQ(done.status, 0) << done.err;
  const auto then = read_results("then", whole), now = read_results("now", read_file(copy.path("results.csv")));
  ASSERT_EQ(now.size(), then.size());
  EXPECT_EQ(now.front(), then.front());
  EXPECT_EQ(std::tie(now.back().bits, now.back().bit_errors, now.back().grid),
            std::tie(then.back().bits, then.back().bit_errors, then.back().grid));
}

TEST_P(Golden, TheReceiverAnswersItsTransmitterByteForByte) {
  Rig rig;
  const RawSocket transmitter(rig);
  for (const auto& [sent, answered] : wire_turns()) {
    transmitter.write(sent);
    ASSERT_EQ(transmitter.read(answered.size()), answered);
  }
  transmitter.stop_writing();
  EXPECT_EQ(transmitter.read(1), "");
}

TEST_P(Golden, TheTransmitterSendsItsReceiverTheSameBytes) {
  RawSocket receiver;
  Process transmitter(in_copy({"linklab-tx", lab::command(stored_json("names.json")["wire"].get<std::string>(),
                                                          {"--connect", receiver.address()})}));
  receiver.accept_one();
  for (const auto& [sent, answered] : wire_turns()) {
    ASSERT_EQ(receiver.read(sent.size()), sent);
    receiver.write(answered);
  }
  EXPECT_EQ(transmitter.wait().status, 0);
}

TEST_P(Golden, EveryFlagSchemeAndParameterKeepsItsName) {
  const GoldenJson names = stored_json("names.json");
  for (const auto& [invocation, flags] : names["flags"].items()) {
    const Words words = lab::command(invocation, {"--help"});
    const std::string help = run({words.front(), {words.begin() + 1, words.end()}}).out;
    for (const std::string_view flag : split(flags.get_ref<const std::string&>(), ' '))
      EXPECT_THAT(help, ::testing::HasSubstr(fmt::format("\n  --{} ", flag))) << invocation;
  }
  for (const GoldenJson& scheme : names["schemes"]) {
    for (const std::string& name : scheme["names"].get<Words>()) {
      const auto& parameters = builtin_registry().find(scheme["option"].get<std::string>(), name).parameters;
      for (const auto& [key, default_value] : scheme["defaults"].items()) {
        const auto found = std::ranges::find(parameters, key, &Parameter::name);
        ASSERT_NE(found, parameters.end()) << name << ':' << key;
        EXPECT_EQ(found->default_value, default_value.get<std::string>()) << name << ':' << key;
      }
    }
  }
  for (const std::string& preset : names["presets"].get<Words>()) EXPECT_EQ(preset_called(preset).name, preset);
}

TEST_P(Golden, TheWorkbenchKeepsItsRoutesAndFields) {
  Process program({"linklab", {"serve", "--listen", "127.0.0.1:0"}});
  const WebWindow window(program);
  std::string last_id;
  for (const GoldenJson& route : stored_json("routes.json")) {
    const std::string line = fmt::format(fmt::runtime(route["request"].get<std::string>()), last_id);
    const WebReply reply = window.raw(web_request(line));
    ASSERT_EQ(reply.status, 200) << line << '\n' << reply.text;
    for (const std::string& field : route["fields"].get<Words>()) {
      EXPECT_TRUE(reply.json().contains(field)) << line << ": " << field;
      if (field == "id") last_id = reply.json()["id"].dump();
    }
  }
}

}  // namespace
}  // namespace linklab::testing
