#include <arpa/inet.h>
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <list>

#include "linklab/link/link.hpp"
#include "two_process_rig.hpp"

namespace linklab::testing {
namespace {

using ::testing::HasSubstr;

// A connection to a window on this machine, which speaks raw text.
class WebCall {
 public:
  explicit WebCall(int port, std::string_view request = "")
      : socket_(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    const timeval patience{Process::patience.count(), 0};
    setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    const sockaddr_in to{AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}};
    EXPECT_EQ(connect(socket_, reinterpret_cast<const sockaddr*>(&to), sizeof to), 0);
    ::send(socket_, request.data(), request.size(), MSG_NOSIGNAL);
  }
  WebCall(const WebCall&) = delete;
  ~WebCall() { close(socket_); }

  // What has come, up to the first piece that holds `wanted`, or else up to the end.
  std::string read_until(std::string_view wanted = {}) const {
    std::string text;
    std::array<char, 65536> piece{};
    while (wanted.empty() || text.find(wanted) == std::string::npos) {
      const ssize_t size = recv(socket_, piece.data(), piece.size(), 0);
      if (size <= 0) break;
      text.append(piece.data(), static_cast<std::size_t>(size));
    }
    return text;
  }

 private:
  int socket_;
};

struct WebReply {
  explicit WebReply(std::string whole) : text(std::move(whole)), status(std::stoi(text.substr(9, 3))) {}
  [[nodiscard]] nlohmann::json json() const { return nlohmann::json::parse(text.substr(text.find("\r\n\r\n"))); }

  std::string text;
  int status;
};

std::string web_request(std::string_view line, std::string_view body = "",
                        std::string_view headers = "Host: localhost") {
  return fmt::format("{} HTTP/1.1\r\n{}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{}", line, headers,
                     body.size(), body);
}

struct WebWindow {
  explicit WebWindow(Process& program) : port(std::stoi(program.wait_for_log(R"(open http://127\.0\.0\.1:(\d+)/$)"))) {}

  [[nodiscard]] WebReply raw(std::string_view request) const { return WebReply(WebCall(port, request).read_until()); }
  [[nodiscard]] WebReply post(const std::string& path, std::string_view body) const {
    return raw(web_request("POST " + path, body));
  }
  [[nodiscard]] WebReply get(const std::string& path, std::string_view headers = "Host: localhost") const {
    return raw(web_request("GET " + path, "", headers));
  }
  [[nodiscard]] WebCall events() const { return WebCall(port, web_request("GET /api/events")); }

  int port;
};

class Serve : public ::testing::Test {
 protected:
  Process program{{"linklab", {"serve", "--listen", "127.0.0.1:0"}}};
  WebWindow window{program};
};

TEST_F(Serve, GivesItsPageUnderAPolicyAndStopsCleanly) {
  const WebReply page = window.get("/");
  EXPECT_THAT(page.text, HasSubstr("Content-Security-Policy: default-src 'none'; script-src 'self';"));
  EXPECT_THAT(page.text, HasSubstr("<!doctype html>"));
  EXPECT_THAT(window.get("/vendor/uplot.js").text, HasSubstr("uPlot"));
  EXPECT_EQ(window.get("/../CMakeLists.txt").status, 404);
  EXPECT_EQ(window.post("/", "").status, 405);
  EXPECT_EQ(window.post("/api/send", "text=a").status, 404);

  const auto registry = window.get("/api/registry").json();
  EXPECT_EQ(registry["schemes"].size(), builtin_registry().schemes().size());
  EXPECT_EQ(registry["link"].size(), link_option_list().size());
  EXPECT_EQ(registry["channel"].size(), channel_option_list().size());

  const WebCall idle(window.port), stream = window.events();
  EXPECT_THAT(stream.read_until("data:"), HasSubstr("text/event-stream"));
  program.signal(SIGINT);
  EXPECT_EQ(program.wait().status, 0);
}

TEST_F(Serve, RefusesAForeignHostOrOrigin) {
  for (const char* own : {"Host: localhost:7111", "Host: [::1]:80", "Host: 127.0.0.1:9\r\nOrigin: http://127.0.0.1:9"})
    EXPECT_EQ(window.get("/api/registry", own).status, 200) << own;
  for (const char* foreign :
       {"Host: site.example", "Host: localhost.site.example:80", "Host: localhost:80@site.example", "Accept: */*",
        "Host: localhost\r\nOrigin: http://site.example", "Host: localhost\r\nOrigin: null",
        "Host: localhost:1\r\nOrigin: http://localhost:2", "Host: localhost\r\nSec-Fetch-Site: cross-site"})
    EXPECT_EQ(window.get("/api/registry", foreign).status, 403) << foreign;
  EXPECT_EQ(window.get("/api/events", "Host: site.example").status, 403);
}

TEST_F(Serve, NamesTheControlAtFault) {
  const std::map<std::string, std::string> cases{
      {"text=a&framing=count&line-code=manchestr&modulation=fsk", "line-code"},
      {"text=a&edc=crc:width=99&max-payload=4", "edc"},
      {"text=a&seed=1&sigma=-1", "sigma"},
      {"text=a&flip=9999", "flip"},
      {"hex=7g", "hex"},
      {"text=" + std::string(65537, 'a'), "text"},
      {"samples-per-symbol=65536&text=" + std::string(1024, 'a'), "text"}};
  for (const auto& [form, control] : cases) {
    const WebReply reply = window.post("/api/scene", form);
    ASSERT_EQ(reply.status, 400) << control;
    EXPECT_EQ(reply.json()["control"], control) << reply.text;
  }
}

TEST_F(Serve, TakesATableFromTheRequestAndNeverFromAFile) {
  const SchemeInfo& scheme = builtin_registry().find("line-code", "mbnb");
  const std::string& table = scheme.example_files.begin()->second;
  const Scratch scratch;
  const std::string path = scratch.write("code.txt", table), form = "text=a&line-code=mbnb:table=" + path;
  EXPECT_THAT(window.post("/api/scene", form).text, HasSubstr("opens no files"));
  EXPECT_THAT(window.post("/api/scene", "file=" + path).text, HasSubstr("opens no files"));

  std::string encoded;
  for (const char letter : table) encoded += fmt::format("%{:02x}", static_cast<unsigned char>(letter));
  EXPECT_EQ(window.post("/api/scene", form + "&file:" + path + "=" + encoded).json()["report"]["intact"], true);
}

TEST_F(Serve, SaysWhenALimitIsHit) {
  EXPECT_EQ(window.post("/api/scene", std::string((1 << 20) + 1, 'a')).status, 413);
  EXPECT_EQ(window.get("/?" + std::string(70000, 'a')).status, 431);
  EXPECT_EQ(window.post("/api/scene", "text=%4").status, 400);
  EXPECT_EQ(window.raw("no request\r\n\r\n").status, 400);

  std::list<WebCall> crowd;
  while (crowd.size() < 32) crowd.emplace_back(window.port, web_request("GET /api/events")).read_until("data:");
  EXPECT_THAT(window.get("/api/events").text, HasSubstr("limit of 32 open windows"));
  while (crowd.size() < 128 - 8) crowd.emplace_back(window.port);
  EXPECT_THAT(crowd.back().read_until(), HasSubstr("limit of 64 connections"));
}

TEST(Windows, ThePageSendsOnlyToTheProgramsReceiverWhoseNoiseWins) {
  Rig rig({"--json", "--sigma", "0.25"}), other;
  Process transmitter(rig.transmitter({"--web", "127.0.0.1:0"}));
  const auto scene = WebWindow(transmitter).post("/api/send", "text=Hi&sigma=9&connect=" + other.address).json();
  EXPECT_EQ(scene["origin"], "sent");
  EXPECT_EQ(scene["report"]["sigma"], 0.25);
  EXPECT_EQ(json_lines(rig.stop().out).at(0)["payload_hex"], "4869");
  EXPECT_EQ(other.stop().out, "");
  transmitter.wait_for_log("is away");
  transmitter.signal(SIGTERM);
  EXPECT_EQ(transmitter.wait().status, 0);
}

TEST(Windows, TheHistoryIsBoundedAndAPageThatNeverReadsStallsNothing) {
  Rig rig({"--json", "--web", "127.0.0.1:0"});
  const WebWindow window(rig.receiver);
  const WebCall deaf = window.events();
  Launch launch = rig.transmitter({"--json", "--samples-per-symbol", "2", "--modulation", "none"});
  for (int line = 1; line <= 200; ++line) launch.input += fmt::format("line {}\n", line);
  EXPECT_EQ(run(launch).status, 0);

  const std::string stream = window.events().read_until("]}\n\n");
  const auto news = nlohmann::json::parse(stream.substr(stream.find("data: ") + 6));
  EXPECT_EQ(news["count"], 200);
  ASSERT_EQ(news["history"].size(), 32);
  const auto opened = window.post("/api/received", "key=" + news["history"][0]["key"].get<std::string>()).json();
  EXPECT_EQ(opened["settings"]["text"], "line 169");
  EXPECT_EQ(opened["settings"]["modulation"], "none");
  EXPECT_THAT(window.post("/api/received", "key=1").text, HasSubstr("the last 32 are kept"));
  EXPECT_EQ(rig.stop().status, 0);
}

TEST(Windows, ABadOrTakenAddressIsNamed) {
  Rig rig;
  const Finished bad = run(rig.transmitter({"--web", "7111"}));
  EXPECT_EQ(bad.status, 2);
  EXPECT_THAT(bad.err, HasSubstr("--web: '7111' needs a host and a port"));
  const Finished taken = run_linklab({"serve", "--listen", rig.address});
  EXPECT_EQ(taken.status, 3);
  EXPECT_THAT(taken.err, HasSubstr("cannot listen on " + rig.address));
}

}  // namespace
}  // namespace linklab::testing
