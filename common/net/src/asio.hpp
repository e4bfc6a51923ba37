#pragma once

// Asio 1.74 needs <utility> before any of its own headers.
// clang-format off
#include <utility>
#include <boost/asio/defer.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
// clang-format on

#include <chrono>

#include "linklab/net/address.hpp"

namespace linklab {

namespace asio = boost::asio;
using Tcp = asio::ip::tcp;
using ErrorCode = boost::system::error_code;
using Clock = std::chrono::steady_clock;

inline Clock::time_point from_now(Seconds wait) {
  return Clock::now() + std::chrono::duration_cast<Clock::duration>(wait);
}

inline Tcp::resolver::results_type resolve(asio::io_context& io, const Address& address, ErrorCode& error) {
  return Tcp::resolver(io).resolve(address.host, std::to_string(address.port), Tcp::resolver::numeric_service, error);
}

inline Address to_address(const Tcp::endpoint& endpoint) { return {endpoint.address().to_string(), endpoint.port()}; }

}  // namespace linklab
