#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace linklab {

using Seconds = std::chrono::duration<double>;

struct Address {
  std::string host = "127.0.0.1";  // a name or a number; IPv6 without its brackets
  std::uint16_t port = 7110;

  [[nodiscard]] std::string text() const;  // HOST:PORT
  bool operator==(const Address&) const = default;
};

// Both take HOST:PORT, with IPv6 in brackets. They throw a UsageError that begins with `what`, such as "--listen".
Address parse_listen_address(std::string_view what, std::string_view text);  // port 0 picks a free one
Address parse_connect_address(std::string_view what, std::string_view text);

}  // namespace linklab
