// Many transmitters and many transmissions. `scripts/bench load` measures the time and the memory that they take.
#include <gmock/gmock.h>

#include <csignal>
#include <future>
#include <latch>
#include <set>

#include "e2e/two_process_rig.hpp"
#include "e2e/web_window.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/net/client.hpp"

namespace linklab::testing {
namespace {

const Link& light_link() {
  static const Link link({.modulation = "none", .samples_per_symbol = 2, .max_payload = 16});
  return link;
}

ClientOptions client_of(const Rig& rig) {
  return {.address = parse_connect_address("the rig", rig.address), .reply_timeout = Process::patience};
}

// `midway` is called within the first burst.
Report send_text(Client& client, const std::string& text, const std::function<void()>& midway = {}) {
  const Bits bits = to_bits(text);
  Transmitter transmitter(light_link());
  client.begin({to_settings(light_link().options()), {{"sigma", "0.1"}}});
  std::vector<float> block;
  const std::size_t size = light_link().burst_payload_bits();
  for (std::size_t burst = 0; burst * size < bits.size(); ++burst) {
    client.begin_burst(transmitter.begin_burst(burst, at_most(std::span(bits).subspan(burst * size), size)));
    if (burst == 0 && midway) midway();
    while (transmitter.next_samples(block)) client.push(block);
  }
  return client.finish();
}

std::ptrdiff_t open_descriptors(const Process& program) {
  const std::filesystem::directory_iterator entries("/proc/" + std::to_string(program.id()) + "/fd");
  return std::distance(begin(entries), end(entries));
}

// The receiver closes a socket a moment after its transmitter does.
std::ptrdiff_t descriptors_once_down_to(const Process& program, std::ptrdiff_t count) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(20);
  while (open_descriptors(program) > count && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  return open_descriptors(program);
}

TEST(Load, TwoHundredTransmittersAtOnceEachGetTheirOwnMessageThrough) {
  constexpr int transmitters = 200;
  const Scratch scratch;
  Rig rig({"--output", scratch.path("out"), "--web", "127.0.0.1:0"});
  const WebWindow window(rig.receiver);
  std::latch all_within_a_burst(transmitters);
  std::multiset<std::string> lines;
  std::vector<std::future<bool>> arrived;
  for (int number = 0; number < transmitters; ++number) {
    const std::string line =
        *lines.insert(std::to_string(number) + std::string(50, static_cast<char>('a' + number % 26)));
    arrived.push_back(std::async(std::launch::async, [&, line] {
      // Whatever throws, the others must not wait for ever.
      std::unique_ptr<std::latch, void (*)(std::latch*)> awaited(&all_within_a_burst, [](auto* l) { l->count_down(); });
      Client client(client_of(rig));
      const Report report = send_text(client, line + '\n', [&] { awaited.release()->arrive_and_wait(); });
      return report.tally.intact() && report.payload == to_bytes(to_bits(line + '\n'));
    }));
  }
  EXPECT_THAT(window.events().read_until("data:"), ::testing::HasSubstr("200 OK"));
  for (auto& one : arrived) EXPECT_TRUE(one.get());
  EXPECT_EQ(rig.stop().status, 0);

  std::multiset<std::string> stored;
  std::istringstream output(read_file(scratch.path("out")));
  for (std::string line; std::getline(output, line);) stored.insert(line);
  EXPECT_EQ(stored, lines);
}

TEST(Load, TenThousandConnectionsLeakNoDescriptor) {
  constexpr std::size_t transmissions = sanitized ? 500 : 10'000;
  const Scratch scratch;
  Rig rig({"--json", "--output", scratch.path("out"), "--samples-out", scratch.path("out.f32")});
  const std::ptrdiff_t at_rest = open_descriptors(rig.receiver);
  for (std::size_t number = 0; number < transmissions; ++number) {
    Client client(client_of(rig));
    if (number % 100 == 0) client.begin({});  // and it leaves within the transmission
    ASSERT_TRUE(number % 100 == 0 || send_text(client, "x").tally.intact()) << number;
  }
  EXPECT_LE(descriptors_once_down_to(rig.receiver, at_rest), at_rest);
  EXPECT_EQ(rig.stop().status, 0);
  EXPECT_EQ(read_file(scratch.path("out")), std::string(transmissions - transmissions / 100, 'x'));
}

TEST(Load, TheWorkbenchAnswersManyPagesAtOnce) {
  Process program({"linklab", {"serve", "--listen", "127.0.0.1:0"}});
  const WebWindow window(program);
  const std::ptrdiff_t at_rest = open_descriptors(program);
  const std::string sweep =
      window.post("/api/experiment", "modulation=bpsk&ebn0=0:4:12&max-bits=1e6").json()["id"].dump();
  const auto browse = [&](int page) {
    const auto scene = window.post("/api/scene", fmt::format("text={}&seed=1&sigma=0.1&samples-per-symbol=20", page));
    const std::string query = "?side=rx&burst=0&id=" + scene.json()["id"].dump();
    return std::set{scene.status, window.get("/api/signal" + query).status, window.get("/api/figure" + query).status,
                    window.get("/api/experiment?id=" + sweep).status,
                    window.post("/api/line-lab/analyze", "line-code=ami").status};
  };
  std::vector<std::future<std::set<int>>> pages(16);
  for (int page = 0; auto& statuses : pages) statuses = std::async(std::launch::async, browse, page++);
  for (auto& statuses : pages) EXPECT_EQ(statuses.get(), std::set{200});
  EXPECT_LE(descriptors_once_down_to(program, at_rest), at_rest);
  program.signal(SIGTERM);
  EXPECT_EQ(program.wait().status, 0);
}

}  // namespace
}  // namespace linklab::testing
