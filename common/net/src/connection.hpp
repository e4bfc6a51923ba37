#pragma once

#include "asio.hpp"
// Asio's other headers must follow the one above.
#include <boost/asio/steady_timer.hpp>
#include <functional>
#include <memory>

#include "session.hpp"

namespace linklab {

// Moves bytes between one socket and its session, and keeps the deadlines. Any thread may call it.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  using OnClosed = std::function<void(const std::shared_ptr<Connection>&)>;

  // The socket's executor must be a strand.
  Connection(Tcp::socket socket, const Address& peer, Service& service, OnClosed on_closed);

  void start();
  void stop();

  [[nodiscard]] const Session& session() const { return session_; }  // once it has closed

 private:
  void pump();
  bool write_replies();
  bool read_more();
  bool drain();
  void wait(Tcp::socket::wait_type what);
  void give_up(Tcp::socket::wait_type what);
  void watch_deadline();
  void renew_deadline();
  void lose(ErrorCode error);
  void close();

  Tcp::socket socket_;
  asio::steady_timer timer_;
  Session session_;
  Seconds idle_timeout_;
  OnClosed on_closed_;
  Clock::time_point deadline_;
  bool heard_ = false;  // since the last whole message
  bool lingering_ = false;
};

}  // namespace linklab
