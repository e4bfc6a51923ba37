#include "linklab/net/address.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "linklab/core/errors.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

bool is_host_character(char c) {
  return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
         std::string_view(".-_:%").find(c) != std::string_view::npos;
}

Address parse_address(std::string_view what, std::string_view text, std::uint16_t lowest_port) {
  const auto refusal = [&](std::string_view why) {
    return UsageError(fmt::format("{}: {} {}. Write HOST:PORT, such as 127.0.0.1:7110, localhost:7110 or [::1]:7110.",
                                  what, in_quotes(text), why));
  };
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos || text.ends_with(']') || text.ends_with(':'))
    throw refusal("needs a host and a port");

  std::string_view host = text.substr(0, colon);
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  if (bracketed) host = host.substr(1, host.size() - 2);
  if (host.empty()) throw refusal("has no host");
  if (!std::ranges::all_of(host, is_host_character)) throw refusal("has a character that no host has");
  if (!bracketed && host.find(':') != std::string_view::npos) throw refusal("needs brackets round an IPv6 address");

  const auto port = parse_whole(fmt::format("{}: the port", what), text.substr(colon + 1), lowest_port, 65535);
  return {std::string(host), static_cast<std::uint16_t>(port)};
}

}  // namespace

std::string Address::text() const {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port) : fmt::format("[{}]:{}", host, port);
}

Address parse_listen_address(std::string_view what, std::string_view text) { return parse_address(what, text, 0); }
Address parse_connect_address(std::string_view what, std::string_view text) { return parse_address(what, text, 1); }

}  // namespace linklab
