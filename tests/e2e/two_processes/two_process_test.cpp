#include <gmock/gmock.h>

#include <csignal>
#include <list>
#include <thread>

#include "e2e/two_process_rig.hpp"
#include "linklab/core/bits.hpp"

namespace linklab::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

TEST(TwoProcesses, OneSeedGivesTheReportAndTheSamplesOfRun) {
  const Scratch scratch;
  const std::string file = scratch.write("message", random_bytes(700, 2));
  for (Words flags :
       {Words{"--ebn0", "8"}, Words{"--edc", "crc32+hamming74", "--line-code", "ami", "--ebn0", "9"},
        Words{"--modulation", "fsk", "--frames-per-burst", "3", "--flip", "3,40", "--flip-rate", "0.001"}}) {
    append(flags, Words{"--json", "--seed", "42", "--file", file});
    Rig rig({"--json", "--samples-out", scratch.path("rx.f32"), "--output", scratch.path("rx.bin")});
    const Finished sent = rig.send(flags);
    flags.insert(flags.begin(), "run");
    append(flags, Words{"--samples-out", scratch.path("run.f32"), "--output", scratch.path("run.bin")});
    const Finished alone = run_linklab(flags);

    ASSERT_GT(json_lines(alone.out).at(0)["bit_errors"], 0) << alone.err;
    EXPECT_EQ(sent.out, alone.out);
    EXPECT_EQ(sent.status, alone.status);
    EXPECT_EQ(rig.stop().out, alone.out);
    EXPECT_TRUE(read_file(scratch.path("rx.f32")) == read_file(scratch.path("run.f32")));
    EXPECT_EQ(read_file(scratch.path("rx.bin")), read_file(scratch.path("run.bin")));
  }
}

TEST(TwoProcesses, BothEndsShowTheirLayersAndEscapeTheText) {
  Rig rig({"--once"});
  const Finished sent = rig.send({"--text", "Hi\x1b[2J"});
  for (const Finished& end : {sent, rig.receiver.wait()}) {
    EXPECT_EQ(end.status, 0) << end.err;
    EXPECT_THAT(end.out, AllOf(HasSubstr("\\x1b"), HasSubstr("byte-stuffing"), HasSubstr("intact")));
    EXPECT_EQ(end.out.find('\x1b'), std::string::npos);
  }
}

TEST(TwoProcesses, TheReceiversChannelWins) {
  Rig rig({"--json", "--sigma", "0.5"});
  const auto report = json_lines(rig.send({"--json", "--ebn0", "-20", "--seed", "9", "hello"}).out).at(0);
  EXPECT_EQ(report["sigma"], 0.5);
  EXPECT_EQ(report["seed"], 9);
}

TEST(TwoProcesses, OnceGivesBothEndsTheSameStatus) {
  const std::map<std::string, int> statuses{{"--sigma=0", 0}, {"--flip=20", 1}, {"--flip=99999", 2}};
  for (const auto& [flag, status] : statuses) {
    Rig rig({"--json", "--once"});
    EXPECT_EQ(rig.send({flag, "hello"}).status, status) << flag;
    EXPECT_EQ(rig.receiver.wait().status, status) << flag;
  }
}

TEST(TwoProcesses, ARefusalReachesATransmitterThatIsStillWriting) {
  Rig rig;
  const Finished sent = rig.send({"--flip", "99999", "--file", "/dev/zero"});
  EXPECT_EQ(sent.status, 2);
  EXPECT_THAT(sent.err, AllOf(HasSubstr("refused"), HasSubstr("99999")));
}

TEST(TwoProcesses, TransmissionsAtOnceAreStoredOneAfterAnother) {
  constexpr std::size_t size = 300000;  // more than the receiver holds back in memory
  const Scratch scratch;
  Rig rig({"--json", "--output", scratch.path("all")});
  Words messages;
  std::list<Process> transmitters;
  for (std::size_t i = 0; i < 3; ++i) {
    messages.push_back(random_bytes(size, i));
    const std::string file = scratch.write(std::to_string(i), messages.back());
    transmitters.emplace_back(rig.transmitter({"--modulation", "none", "--samples-per-symbol", "1", "--file", file}));
  }
  for (Process& transmitter : transmitters) EXPECT_EQ(transmitter.wait().status, 0);

  const std::string stored = read_file(scratch.path("all"));
  ASSERT_EQ(stored.size(), 3 * size);
  EXPECT_TRUE(std::ranges::is_permutation(
      messages, Words{stored.substr(0, size), stored.substr(size, size), stored.substr(2 * size)}));
  EXPECT_EQ(json_lines(rig.stop().out).size(), 3U);
}

TEST(TwoProcesses, ASlowTypistIsNotCutOff) {
  Rig rig({"--json", "--idle-timeout", "0.6"});
  const auto typist = rig.typist();
  std::this_thread::sleep_for(std::chrono::milliseconds(1500));
  typist->write_input("second\n");
  typist->close_input();
  const Finished sent = typist->wait();
  EXPECT_EQ(sent.status, 0) << sent.err;
  EXPECT_EQ(json_lines(sent.out).size(), 2U);
}

TEST(TwoProcesses, ALineTooShortForAFlipCostsOnlyItself) {
  Rig rig;
  Launch typist = rig.transmitter({"--json", "--flip", "20", "--edc", "hamming74"});
  typist.input = "first\n\nthird\n";
  const Finished sent = run(typist);
  EXPECT_EQ(sent.status, 2);
  EXPECT_THAT(sent.err, HasSubstr("this line was not sent"));
  EXPECT_EQ(json_lines(sent.out).size(), 2U);
}

TEST(TwoProcesses, BothNameTheWiresVersion) {
  for (const auto* program : {"linklab-tx", "linklab-rx"})
    EXPECT_THAT(run({program, {"--version"}}).out, HasSubstr("wire version 1"));
}

}  // namespace
}  // namespace linklab::testing
