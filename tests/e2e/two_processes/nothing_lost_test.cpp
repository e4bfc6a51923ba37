// Where results or bytes could go missing, somebody is told.
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "e2e/lab_support.hpp"
#include "e2e/raw_socket.hpp"
#include "linklab/sweep/results.hpp"

namespace linklab::testing {
namespace {

using ::testing::HasSubstr;

// Its first point would never end.
Launch endless_sweep(const std::string& csv, const std::string& more = "") {
  return {"linklab", lab::command("sweep --sigma 0 --max-bits 1e18 --threads 1 --seed 1 " + more, {"--csv", csv})};
}

TEST(SweepFiles, ASecondSweepIsRefusedUnderAnyNameAndFlag) {
  const Scratch scratch;
  std::filesystem::create_symlink("a.csv", scratch.path("link.csv"));
  Process first(endless_sweep(scratch.path("a.csv")));
  first.wait_for_output("1 point");
  for (const char* flag : {"", "--force", "--resume"}) {
    for (const char* name : {"a.csv", "./a.csv", "link.csv"})
      lab::expect_refusal(endless_sweep(scratch.path(name), flag).arguments, 2, {"another sweep is writing"});
  }
  first.signal(SIGKILL);
  first.wait();
  lab::printed("sweep --ebn0 1 --csv", {scratch.path("a.csv")});
  const std::filesystem::directory_iterator left(scratch.path(""));
  EXPECT_EQ(std::distance(begin(left), end(left)), 2);
}

// The sweep cannot finish a point until its receiver goes on.
Finished sweep_while(const std::string& csv, const Words& more, const std::function<void()>& meddle) {
  Rig rig({"--quiet"});
  rig.receiver.signal(SIGSTOP);
  Words words =
      lab::command("sweep --ebn0 1 --max-errors 1 --connect-timeout 60 --connect", {rig.address, "--csv", csv});
  append(words, more);
  Process sweep({"linklab", words});
  sweep.wait_for_output("1 point");
  meddle();
  rig.receiver.signal(SIGCONT);
  return sweep.wait();
}

TEST(SweepFiles, OneThatAppearsLaterIsKeptUnlessForced) {
  const Scratch scratch;
  const Finished refused = sweep_while(scratch.path("a.csv"), {}, [&] { scratch.write("a.csv", "precious"); });
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("by another program"));
  EXPECT_THAT(refused.out, HasSubstr("1024"));
  EXPECT_EQ(read_file(scratch.path("a.csv")), "precious");

  EXPECT_EQ(sweep_while(scratch.path("b.csv"), {"--force"}, [&] { scratch.write("b.csv", "worthless"); }).status, 0);
  EXPECT_THAT(read_file(scratch.path("b.csv")), ::testing::StartsWith("framing,"));
}

TEST(SweepFiles, APointWithNoBurstHasNoRateAndResumes) {
  const Scratch scratch;
  const Words words = lab::command(
      "sweep --engine waveform --max-payload 65535 --samples-per-symbol 65536 --ebn0 5 --max-seconds 0.1 --json "
      "--resume --csv",
      {scratch.path("a.csv")});
  const Finished done = run_linklab(words);
  EXPECT_THAT(done.err, HasSubstr("within its first burst"));
  EXPECT_TRUE(lab::Json::parse(done.out)["ber"].is_null());
  EXPECT_EQ(run_linklab(words).out, done.out);
}

TEST(SweepFiles, LoseATheoryThatIsNotExact) {
  const Scratch scratch;
  const std::string sweep = "sweep --framing ppp --modulation ask:coherent=false --ebn0 6,8 --seed 1 --csv";
  const std::string path = scratch.path("a.csv");
  ASSERT_EQ(run_linklab(lab::command(sweep, {path})).status, 0);
  std::string as_of_old = csv_header();
  for (Record& record : read_results(path, read_file(path))) {
    record.ber_theory = record.ber * 1.1;
    as_of_old += csv_row(record);
  }
  scratch.write("a.csv", as_of_old);
  EXPECT_THAT(run_linklab({"plot", path}).err, HasSubstr("ber_theory of 2 points is left out"));
  EXPECT_THAT(read_file(scratch.path("a.svg")), ::testing::Not(HasSubstr("exact theory")));
  EXPECT_TRUE(
      json_lines(run_linklab(lab::command(sweep, {path, "--resume", "--json"})).out).at(1)["ber_theory"].is_null());
}

TEST(Hints, NameTheCureForACommaAndForAKindOfScheme) {
  lab::expect_refusal(lab::command("run --edc crc32,hamming Hi"), 2, {"crc32+hamming"});
  lab::expect_refusal(lab::command("run --line-code 4b5b,mlt3 Hi"), 2, {"4b5b+mlt3"});
  EXPECT_THAT(run_linklab({"list", "edc"}).out, ::testing::AllOf(HasSubstr("crc32"), HasSubstr("hamming")));
  EXPECT_LT(run_linklab({"list", "nothing"}).err.size(), 200U);
}

TEST(SweepLimits, AnyDamageThatSpoilsFramesEndsAPoint) {
  for (const char* damage : {"--burst-rate 0.01", "--invert", "--bandwidth 0.05", "--noise-mean 2"})
    EXPECT_EQ(lab::result("sweep --sigma 0 --max-bits 0 --max-errors 5", lab::command(damage))["frame_errors"], 5)
        << damage;
  for (const char* damage : {"--gain 2", "--flip 3", "--burst-rate 0.01 --burst-flip-rate 0"})
    lab::expect_refusal(lab::command("sweep --sigma 0 --max-bits 0", lab::command(damage)), 2, {"never end"});
}

TEST(Lines, FromAFileOrAPipeBringOneWarning) {
  Rig rig;
  Launch piped = rig.transmitter({"--json"});
  piped.input = "one\n\r\n\ntwo\n";
  const Finished sent = run(piped);
  EXPECT_EQ(sent.status, 0);
  EXPECT_EQ(json_lines(sent.out).size(), 4U) << "a script gets a report for each line";
  Launch for_a_person = rig.transmitter({"--quiet"});
  for_a_person.input = piped.input;
  EXPECT_THAT(run(for_a_person).out, ::testing::MatchesRegex("[^R]*Report[^R]*Report[^R]*"));
  EXPECT_THAT(sent.err, HasSubstr("--file -"));
  EXPECT_EQ(std::ranges::count(sent.err, '\n'), 1);

  piped.arguments.emplace_back("--file=-");
  EXPECT_EQ(run(piped).err, "");
}

TEST(LostFrames, AreNamedByRunAndByTheReceiver) {
  const Scratch scratch;
  const Words link = lab::command("--max-payload 2 --frames-per-burst 4 --flip 74 --seed 1 abcdefg");
  Words words = lab::command("run --quiet --output", {scratch.path("run.bin")});
  append(words, link);
  const Finished alone = run_linklab(words);
  EXPECT_EQ(read_file(scratch.path("run.bin")), "abefg");
  EXPECT_THAT(alone.out, HasSubstr("missing frame 1 (bytes 2-3)"));

  Rig rig({"--json", "--missing", "--output", scratch.path("rx.bin")});
  EXPECT_EQ(rig.send(link).status, 1);
  const Finished received = rig.stop();
  EXPECT_THAT(received.err, HasSubstr("missing frame 1 (bytes 2-3)"));
  const auto gaps = R"([{"first_frame": 1, "frames": 1, "first_byte": 2, "bytes": 2, "delivered_wrong": false}])"_json;
  EXPECT_EQ(lab::Json::parse(received.out)["missing"], gaps);
  EXPECT_EQ(lab::result("run --missing", link, 1)["missing"], gaps);
}

// As in a container, where the kernel drops any signal that process 1 does not handle.
class AsProcessOne : public ::testing::Test {
 protected:
  void SetUp() override {
    if (sanitized || run({"/bin/sh", {"-c", "unshare --map-root-user --pid --fork true"}}).status != 0)
      GTEST_SKIP() << "this needs a namespace of process numbers, and no sanitizer";
  }

  static Launch launch(const std::string& program, const Words& arguments) {
    Words words = {"unshare", "--map-root-user", "--pid", "--fork", "--kill-child", LINKLAB_BIN_DIR "/" + program};
    append(words, arguments);
    return {.program = "/usr/bin/env", .arguments = words, .keep_input_open = true};
  }

  static int status_after(int signal, Process& outer) {
    const std::string task = std::to_string(outer.id());
    ::kill(std::stoi(read_file("/proc/" + task + "/task/" + task + "/children")), signal);
    return outer.wait().status;
  }
};

TEST_F(AsProcessOne, EveryProgramStopsOnASignal) {
  Rig rig;
  for (const int signal : {SIGINT, SIGTERM}) {
    Process typist(launch("linklab-tx", {"--connect", rig.address}));
    typist.wait_for_log("--file -");
    EXPECT_EQ(status_after(signal, typist), 128 + signal);
  }
  RawSocket silent_receiver;
  Process window(launch("linklab-tx", {"--web", "127.0.0.1:0", "--connect", silent_receiver.address(), "Hi"}));
  silent_receiver.accept_one();
  EXPECT_EQ(status_after(SIGINT, window), 128 + SIGINT);

  const Scratch scratch;
  Process sweep(launch("linklab", endless_sweep(scratch.path("a.csv")).arguments));
  sweep.wait_for_output("1 point");
  EXPECT_EQ(status_after(SIGINT, sweep), 128 + SIGINT);
}

}  // namespace
}  // namespace linklab::testing
