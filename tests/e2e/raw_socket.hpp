#pragma once

#include <arpa/inet.h>
#include <gtest/gtest.h>
#include <sys/socket.h>
#include <unistd.h>

#include <utility>

#include "support/values.hpp"
#include "two_process_rig.hpp"

namespace linklab::testing {

inline const std::string wire_hello = "4c494e4b4c41420a01000000";
inline const std::string wire_default_options = "240000000200000001" + std::string(70, '0');

// A socket of the test's own on loopback, for what linklab-tx would never do.
class RawSocket {
 public:
  // Holds a free port, without listening on it.
  RawSocket() {
    socklen_t size = sizeof address_;
    const int on = 1;
    setsockopt(number_, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    EXPECT_EQ(bind(number_, generic(), size), 0);
    getsockname(number_, generic(), &size);
  }

  explicit RawSocket(const Rig& rig) {
    address_.sin_port = htons(static_cast<std::uint16_t>(std::stoi(rig.address.substr(rig.address.find(':') + 1))));
    EXPECT_EQ(connect(number_, generic(), sizeof address_), 0);
  }

  RawSocket(const RawSocket&) = delete;
  RawSocket& operator=(const RawSocket&) = delete;
  ~RawSocket() { close(number_); }

  [[nodiscard]] std::string address() const { return "127.0.0.1:" + std::to_string(ntohs(address_.sin_port)); }
  void stop_writing() const { shutdown(number_, SHUT_WR); }

  bool write(std::string_view bytes) const {
    return send(number_, bytes.data(), bytes.size(), MSG_NOSIGNAL) == std::ssize(bytes);
  }

  bool write_hex(const std::string& hex) const {
    const Bytes bytes = to_bytes(bits_of_hex(hex));
    return write(std::string(bytes.begin(), bytes.end()));
  }

  // Fewer only if the other side closes, or falls silent.
  [[nodiscard]] std::string read(std::size_t count) const {
    be_patient();
    std::string bytes(count, '\0');
    bytes.resize(static_cast<std::size_t>(std::max<ssize_t>(recv(number_, bytes.data(), count, MSG_WAITALL), 0)));
    return bytes;
  }

  // Turns a held port into the first connection that comes to it.
  void accept_one() {
    be_patient();
    listen(number_, 1);
    close(std::exchange(number_, kept_from_children(accept(number_, nullptr, nullptr))));
  }

 private:
  void be_patient() const {
    const timeval patience{30, 0};
    setsockopt(number_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  }

  sockaddr* generic() { return reinterpret_cast<sockaddr*>(&address_); }

  int number_ = kept_from_children(socket(AF_INET, SOCK_STREAM, 0));
  sockaddr_in address_{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
};

}  // namespace linklab::testing
