#include <gmock/gmock.h>

#include <csignal>
#include <list>
#include <thread>

#include "e2e/raw_socket.hpp"
#include "e2e/two_process_rig.hpp"

namespace linklab::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

std::size_t dropped_lines(const std::string& log) {
  std::size_t count = 0;
  for (auto at = log.find("dropped"); at != std::string::npos; at = log.find("dropped", at + 1)) ++count;
  return count;
}

TEST(Receiver, ABadPeerCostsOneConnectionAndOneLogLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"474554202f20485454502f312e310d0a", "not the linklab protocol: it began with .GET /"},
      {"4c494e4b4c41420a63000000", "wire version 99"},
      {wire_hello + "fcffffff02000000", "4294967292 bytes is over the limit"},
      {wire_hello + "0c0000000200000001ffffffffffffff7f000000", "number of settings is 9223372036854775807"},
      {wire_hello + "040000000500000001000000", "unexpected End"},
      {wire_hello + "1c000000020000", "closed in the middle of a message"},
      {wire_hello + wire_default_options, "closed in the middle of a transmission"},
      {"", "closed before the greeting"}};
  Rig rig;
  const auto bystander = rig.typist();
  for (const auto& [hex, reason] : cases) {
    const RawSocket peer(rig);
    peer.write_hex(hex);
    peer.stop_writing();
    rig.receiver.wait_for_log("dropped 127.0.0.1:[0-9]+: .*" + reason);
  }
  bystander->write_input("still here\n");
  bystander->close_input();
  EXPECT_EQ(bystander->wait().status, 0);
  rig.receiver.wait_for_log("left");
  const Finished received = rig.stop();
  EXPECT_EQ(received.status, 0);
  EXPECT_EQ(dropped_lines(received.err), cases.size()) << received.err;
  EXPECT_EQ(json_lines(received.out).size(), 2U);
}

TEST(Receiver, DropsASilentPeerAndOneThatTrickles) {
  Rig rig({"--json", "--idle-timeout", "0.5"});
  const RawSocket silent(rig);
  rig.receiver.wait_for_log("dropped .*silent for 0.5 s");

  const RawSocket trickler(rig);
  trickler.write_hex(wire_hello + "0000010002000000");
  int bytes = 0;
  for (; bytes < 600 && trickler.write_hex("01"); ++bytes) std::this_thread::sleep_for(std::chrono::milliseconds(50));
  EXPECT_LT(bytes, 600);
  rig.receiver.wait_for_log("dropped .*a message stayed unfinished for 0.5 s");
  EXPECT_EQ(rig.send({"hello"}).status, 0);
}

TEST(Receiver, ServesItsLimitOfConnectionsAndNoMore) {
  Rig rig(Words{});
  std::list<RawSocket> crowd;
  for (int i = 0; i < 255; ++i) crowd.emplace_back(rig).write_hex(wire_hello + wire_default_options);
  const auto last = rig.typist();

  const Finished refused = rig.send({"hello"});
  EXPECT_EQ(refused.status, 3);
  EXPECT_THAT(refused.err, HasSubstr("limit of 256 connections"));
  EXPECT_THAT(rig.receiver.wait_for_log("dropped .*"), HasSubstr("--max-connections"));

  last->close_input();
  rig.receiver.wait_for_log(" left");
  EXPECT_EQ(rig.send({"hello"}).status, 0);
}

TEST(Receiver, RefusesWhatItsMemoryBudgetCannotHold) {
  const Scratch scratch;
  const std::string file = scratch.write("message", random_bytes(200000, 1));
  Rig rig({"--json", "--memory-budget", "4"});
  const Finished refused = rig.send({"--max-payload", "50000", "--frames-per-burst", "4", "--file", file});
  EXPECT_EQ(refused.status, 3);
  EXPECT_THAT(refused.err, HasSubstr("memory budget of 4 MiB"));

  // Together these need more than the budget, so each must give its share back.
  Launch many = rig.transmitter({"--json"});
  for (int i = 0; i < 40; ++i) many.input += "line\n";
  EXPECT_EQ(run(many).status, 0);
}

TEST(Receiver, OnceIsNotUsedUpByAProbeAndServesNoSecondTransmitter) {
  Rig rig({"--json", "--once"});
  RawSocket(rig).stop_writing();
  rig.receiver.wait_for_log("dropped");
  const auto first = rig.typist();
  EXPECT_THAT(rig.send({"second"}).err, HasSubstr("--once"));
  first->close_input();
  EXPECT_EQ(rig.receiver.wait().status, 0);
}

TEST(Receiver, StopsCleanlyOnASignalAndKeepsOnlyWholeTransmissions) {
  for (const int signal : {SIGINT, SIGTERM}) {
    const Scratch scratch;
    Rig rig({"--json", "--output", scratch.path("out")});
    const auto typist = rig.typist();
    rig.receiver.wait_for_log("connected");
    Process streamer(rig.transmitter({"--file", "/dev/zero"}));
    rig.receiver.wait_for_log("connected");
    rig.receiver.signal(signal);
    EXPECT_EQ(rig.receiver.wait().status, 0);
    EXPECT_EQ(read_file(scratch.path("out")), "first");
    for (const Finished& sent : {typist->wait(), streamer.wait()}) {
      EXPECT_EQ(sent.status, 3);
      EXPECT_THAT(sent.err, HasSubstr("the receiver is stopping"));
    }
  }
}

TEST(Receiver, ABusyPortLeavesTheOutputFileAsItWas) {
  const Scratch scratch;
  const Rig rig;
  const Finished second = run({"linklab-rx", {"--listen", rig.address, "--output", scratch.write("out", "precious")}});
  EXPECT_EQ(second.status, 3);
  EXPECT_THAT(second.err, AllOf(HasSubstr(rig.address), HasSubstr("already in use")));
  EXPECT_EQ(read_file(scratch.path("out")), "precious");
}

TEST(Receiver, RefusesBadOptionsBeforeItListens) {
  for (const auto* flag : {"--sigma=-1", "--max-connections=0", "--idle-timeout=nan", "--memory-budget=lots"}) {
    const Finished refused = run({"linklab-rx", {"--listen", "127.0.0.1:0", flag}});
    EXPECT_EQ(refused.status, 2) << flag;
    EXPECT_THAT(refused.err, HasSubstr(std::string(flag, std::string_view(flag).find('='))));
  }
}

TEST(Receiver, MayStartAfterItsTransmitter) {
  const RawSocket reserved;
  const Finished early = run({"linklab-tx", {"--connect", reserved.address(), "--connect-timeout", "0.1", "hello"}});
  EXPECT_EQ(early.status, 3);
  EXPECT_THAT(early.err, HasSubstr("cannot connect to " + reserved.address()));

  Process patient({"linklab-tx", {"--connect", reserved.address(), "--connect-timeout", "50", "hello"}});
  std::this_thread::sleep_for(std::chrono::milliseconds(300));
  EXPECT_EQ(run({"linklab-rx", {"--listen", reserved.address(), "--once"}}).status, 0);
  EXPECT_EQ(patient.wait().status, 0);
}

}  // namespace
}  // namespace linklab::testing
