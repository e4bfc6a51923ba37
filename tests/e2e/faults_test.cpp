// Either side killed, a reader that stalls, a full disk and a closed pipe.
#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdlib>
#include <list>
#include <thread>

#include "linklab/sweep/results.hpp"
#include "raw_socket.hpp"

namespace linklab::testing {
namespace {

using ::testing::HasSubstr;

// A named pipe that nobody reads until told to.
class Pipe {
 public:
  explicit Pipe(std::string name) : path(std::move(name)) {
    EXPECT_EQ(mkfifo(path.c_str(), 0600), 0);
    end_ = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() { close_end(); }

  void close_end() { close(std::exchange(end_, -1)); }

  std::string read_bytes(std::size_t count) const {
    fcntl(end_, F_SETFL, 0);
    std::string bytes(count, '\0');
    std::size_t done = 0;
    for (ssize_t size = 1; done < count && size > 0; done += static_cast<std::size_t>(std::max<ssize_t>(size, 0)))
      size = read(end_, &bytes[done], count - done);
    return bytes.substr(0, done);
  }

  const std::string path;

 private:
  int end_;
};

// More than a pipe holds, on a link that takes no time.
Words long_message(const Scratch& scratch, const char* reply_timeout) {
  return {"--file",
          scratch.write("message", random_bytes(100'000, 1)),
          "--modulation",
          "none",
          "--samples-per-symbol",
          "1",
          "--max-payload",
          "10000",
          "--json",
          "--reply-timeout",
          reply_timeout};
}

TEST(Faults, ATransmitterNoticesItsReceiverDie) {
  Rig rig;
  const auto typist = rig.typist();
  rig.receiver.wait_for_log("connected");
  Process streamer(rig.transmitter({"--file", "/dev/zero"}));
  rig.receiver.wait_for_log("connected");
  rig.receiver.signal(SIGKILL);
  for (const Finished& sent : {typist->wait(), streamer.wait()}) {
    EXPECT_EQ(sent.status, 3);
    EXPECT_THAT(sent.err, HasSubstr("the receiver at " + rig.address));
  }
}

TEST(Faults, ATransmitterGivesUpOnAFrozenReceiver) {
  Rig rig;
  const auto typist = rig.typist({"--reply-timeout", "1.5"});
  rig.receiver.signal(SIGSTOP);
  // Its threads run on for a moment, and could still answer.
  siginfo_t stopped{};
  ASSERT_EQ(waitid(P_PID, static_cast<id_t>(rig.receiver.id()), &stopped, WSTOPPED), 0);
  typist->write_input("anyone there?\n");
  const Finished sent = typist->wait();
  EXPECT_EQ(sent.status, 3);
  EXPECT_THAT(sent.err, HasSubstr("no report came within 1.5 s"));
}

TEST(Faults, AFullDiskStopsBothEnds) {
  for (const auto* flag : {"--output", "--samples-out"}) {
    Rig rig({"--json", flag, "/dev/full"});
    const Finished sent = rig.send({"hello"});
    for (const Finished& end : {sent, rig.receiver.wait()}) {
      EXPECT_EQ(end.status, 3) << flag;
      EXPECT_THAT(end.err, HasSubstr("No space left"));
    }
  }
}

TEST(Faults, ATransmitterKilledWithinABurstLeavesNothingBehind) {
  const Scratch scratch;
  Rig rig({"--json", "--output", scratch.path("out")});
  // One burst has 3e10 samples, and the first of them have gone out once the pipe gives any.
  const Pipe sent_samples(scratch.path("samples"));
  Process doomed(rig.transmitter({"--file", "/dev/zero", "--max-payload", "65535", "--samples-per-symbol", "65536",
                                  "--samples-out", sent_samples.path, "--quiet"}));
  rig.receiver.wait_for_log("connected");
  while (sent_samples.read_bytes(4 << 20).empty()) std::this_thread::yield();
  doomed.signal(SIGKILL);
  rig.receiver.wait_for_log("dropped .*(closed in the middle|broke)");
  EXPECT_EQ(rig.send({"after"}).status, 0);
  EXPECT_EQ(json_lines(rig.stop().out).size(), 1U);
  EXPECT_EQ(read_file(scratch.path("out")), "after");
}

TEST(Faults, ALoneTransmitterKilledInALaterTransmissionLeavesOnlyTheEarlierOnes) {
  const Scratch scratch;
  Rig rig({"--json", "--once", "--output", scratch.path("out")});
  const Pipe sent_samples(scratch.path("samples"));
  const auto doomed = rig.typist({"--modulation", "none", "--samples-per-symbol", "1", "--max-payload", "10000",
                                  "--samples-out", sent_samples.path, "--quiet"});
  // A byte is 32 bytes of samples, so by then far more than an output's buffer has been sent.
  std::jthread reader([&] { EXPECT_EQ(sent_samples.read_bytes(32 * 400'000).size(), 32U * 400'000); });
  doomed->write_input(std::string(450'000, 'x') + '\n');
  reader.join();
  doomed->signal(SIGKILL);
  EXPECT_EQ(rig.receiver.wait().status, 3);
  EXPECT_EQ(read_file(scratch.path("out")), "first");
}

TEST(Faults, AKilledReceiverLeavesItsWholeTransmissionsAndNoPartOfAnother) {
  const Scratch scratch;
  Rig rig({"--json", "--output", scratch.path("out")});
  EXPECT_EQ(rig.send({"whole"}).status, 0);
  rig.receiver.wait_for_log(" left");
  Process streamer(rig.transmitter({"--file", "/dev/zero"}));
  rig.receiver.wait_for_log("connected");
  rig.receiver.signal(SIGKILL);
  EXPECT_EQ(streamer.wait().status, 3);
  EXPECT_EQ(read_file(scratch.path("out")), "whole");
}

TEST(Faults, AStalledReaderHoldsTheLinkBackAndLosesNothing) {
  const Scratch scratch;
  const Pipe output(scratch.path("pipe"));
  Rig rig({"--json", "--output", output.path});
  Process transmitter(rig.transmitter(long_message(scratch, "200")));
  rig.receiver.wait_for_log("connected");
  std::this_thread::sleep_for(std::chrono::milliseconds(500));
  EXPECT_EQ(output.read_bytes(100'000), read_file(scratch.path("message")));
  EXPECT_EQ(transmitter.wait().status, 0);
}

TEST(Faults, AReceiverWhoseEveryThreadWaitsForAReaderStillHeedsSignals) {
  if (std::getenv("TSAN_OPTIONS") != nullptr) GTEST_SKIP() << "TSan holds a signal back while a thread awaits a mutex";
  const Scratch scratch;
  const Pipe output(scratch.path("pipe"));
  Rig rig({"--json", "--output", output.path});
  const Launch launch = rig.transmitter(long_message(scratch, sanitized ? "6" : "1"));
  std::list<Process> transmitters;
  for (int count = 0; count < 8; ++count) transmitters.emplace_back(launch);
  for (Process& transmitter : transmitters) EXPECT_EQ(transmitter.wait().status, 3);
  rig.receiver.signal(SIGTERM);
  rig.receiver.wait_for_log("stopping");
  rig.receiver.signal(SIGTERM);
  EXPECT_EQ(rig.receiver.wait().status, 128 + SIGTERM);
}

TEST(Faults, ATransmitterThatNeverReadsItsReportsIsDropped) {
  Rig rig({"--json", "--idle-timeout", "1"});
  const auto bystander = rig.typist();
  const RawSocket deaf(rig);
  deaf.write_hex(wire_hello);
  // The reports fill both sockets' buffers, which hold some megabytes.
  std::string transmissions;
  for (int count = 0; count < 100; ++count) transmissions += wire_default_options + "040000000500000001000000";
  for (int round = 0; round < 2000 && deaf.write_hex(transmissions);) ++round;
  rig.receiver.wait_for_log("dropped .*a reply lay unread for 1 s");
  bystander->write_input("still here\n");
  bystander->close_input();
  EXPECT_EQ(bystander->wait().status, 0);
}

TEST(Faults, AClosedPipeStopsEachProgramWithItsCause) {
  const Scratch scratch;
  Pipe results(scratch.path("results"));
  Process receiver({.program = "linklab-rx", .arguments = {"--listen", "127.0.0.1:0"}, .output_path = results.path});
  const std::string address = receiver.wait_for_log("listening on ([^ ]+)");
  Process typist({.program = "linklab-tx", .arguments = {"--connect", address}, .keep_input_open = true});
  Process sweep({.program = "linklab",
                 .arguments = {"sweep", "--ebn0", "0:0.01:12", "--max-errors", "0", "--json"},
                 .output_path = results.path});
  EXPECT_EQ(results.read_bytes(1), "{");
  results.close_end();
  typist.write_input("hello\n");
  for (const Finished& end : {receiver.wait(), typist.wait(), sweep.wait()}) {
    EXPECT_EQ(end.status, 3);
    EXPECT_THAT(end.err, HasSubstr("Broken pipe"));
  }
}

// A limit on a file's size fails a write half way, as a disk that fills up does.
TEST(Faults, ASweepThatFillsTheDiskResumesToTheSameResults) {
  const Scratch scratch;
  const auto sweep = [&](const std::string& name, const char* start) {
    return Launch{
        "linklab",
        {"sweep", "--ebn0", "0:0.5:9", "--max-bits", "1e4", "--seed", "1", "--csv", scratch.path(name), start}};
  };
  const Finished cut = run(after_shell("ulimit -f 6; exec >/dev/null", sweep("cut.csv", "--force")));
  EXPECT_EQ(cut.status, 3);
  EXPECT_THAT(cut.err, HasSubstr("File too large"));
  EXPECT_THAT(read_file(scratch.path("cut.csv")), HasSubstr(",ebn0_db,0.5,"));

  EXPECT_EQ(run(sweep("cut.csv", "--resume")).status, 0);
  EXPECT_EQ(run(sweep("whole.csv", "--force")).status, 0);
  auto resumed = read_results("cut", read_file(scratch.path("cut.csv")));
  auto whole = read_results("whole", read_file(scratch.path("whole.csv")));
  for (auto* records : {&resumed, &whole}) {
    for (Record& record : *records) record.seconds = 0;
  }
  EXPECT_EQ(resumed.size(), 19U);
  EXPECT_EQ(resumed, whole);
}

TEST(Faults, ADiskThatFillsUpLeavesTheOldFileWhole) {
  const Scratch scratch;
  for (const auto& [flag, name] :
       {std::pair{"--samples-out", "a.wav"}, {"--samples-out", "a.csv"}, {"--plot", "a.png"}}) {
    const std::string path = scratch.write(name, "old");
    const Finished cut = run(after_shell("ulimit -f 6", {"linklab", {"run", "Hello", "--quiet", flag, path}}));
    EXPECT_EQ(cut.status, 3) << name;
    EXPECT_THAT(cut.err, HasSubstr("File too large"));
    EXPECT_EQ(read_file(path), "old");
  }
}

}  // namespace
}  // namespace linklab::testing
