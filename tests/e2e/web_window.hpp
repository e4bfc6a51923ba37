#pragma once

#include <arpa/inet.h>
#include <fmt/format.h>
#include <gtest/gtest.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <nlohmann/json.hpp>

#include "support/process.hpp"

namespace linklab::testing {

// A connection to a window on this machine, which speaks raw text.
class WebCall {
 public:
  explicit WebCall(int port, std::string_view request = "")
      : socket_(kept_from_children(::socket(AF_INET, SOCK_STREAM, 0))) {
    const timeval patience{Process::patience.count(), 0};
    setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    const sockaddr_in to{.sin_family = AF_INET,
                         .sin_port = htons(static_cast<std::uint16_t>(port)),
                         .sin_addr = {htonl(INADDR_LOOPBACK)}};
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

inline std::string web_request(std::string_view line, std::string_view body = "",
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

}  // namespace linklab::testing
