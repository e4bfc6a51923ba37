#include "connection.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/asio/post.hpp>

namespace linklab {
namespace {

// Closing a socket with bytes unread resets it, which can lose the refusal. So it is read out first, for this long.
constexpr Seconds linger_time{1};

constexpr int steps_in_a_turn = 64;  // then other connections get the thread

}  // namespace

Connection::Connection(Tcp::socket socket, const Address& peer, Service& service, OnClosed on_closed)
    : socket_(std::move(socket)),
      timer_(socket_.get_executor()),
      session_(service, peer),
      idle_timeout_(service.options.idle_timeout),
      on_closed_(std::move(on_closed)) {}

void Connection::start() {
  asio::post(timer_.get_executor(), [this, self = shared_from_this()] {
    ErrorCode error;
    socket_.set_option(Tcp::no_delay(true), error);
    socket_.non_blocking(true, error);
    if (error) return lose(error);
    deadline_ = from_now(idle_timeout_);
    watch_deadline();
    pump();
  });
}

void Connection::stop() {
  asio::post(timer_.get_executor(), [this, self = shared_from_this()] {
    session_.end(Ending::stopped, "the receiver is stopping");
    ErrorCode ignored;
    socket_.cancel(ignored);  // wakes pump()
  });
}

// Each helper that returns false has closed the connection, or has arranged for the next call.
void Connection::pump() {
  if (!socket_.is_open()) return;
  for (int step = 0; step < steps_in_a_turn; ++step) {
    if (session_.over() && !std::exchange(lingering_, true)) {
      deadline_ = from_now(linger_time);
      watch_deadline();
    }
    if (!write_replies()) return;
    if (session_.over()) {
      if (!drain()) return;
    } else if (session_.step()) {
      renew_deadline();
    } else if (!read_more()) {
      return;
    }
  }
  asio::defer(socket_.get_executor(), [self = shared_from_this()] { self->pump(); });
}

bool Connection::write_replies() {
  auto& replies = session_.replies();
  ErrorCode error;
  while (!replies.empty() && !error) {
    const std::size_t written = socket_.write_some(asio::buffer(replies), error);
    replies.erase(replies.begin(), replies.begin() + static_cast<std::ptrdiff_t>(written));
  }
  if (error == asio::error::would_block)
    wait(Tcp::socket::wait_write);
  else if (error)
    lose(error);
  return !error;
}

bool Connection::read_more() {
  ErrorCode error;
  const auto room = session_.peer().room();
  session_.peer().filled(socket_.read_some(asio::buffer(room.data(), room.size()), error));
  if (!error) return heard_ = true;
  if (error == asio::error::eof) {
    session_.peer().feed_end();
    return true;
  }
  if (error == asio::error::would_block)
    wait(Tcp::socket::wait_read);
  else
    lose(error);
  return false;
}

bool Connection::drain() {
  ErrorCode error;
  socket_.shutdown(Tcp::socket::shutdown_send, error);
  std::array<std::byte, 16384> unwanted;
  socket_.read_some(asio::buffer(unwanted), error);
  if (!error && Clock::now() < deadline_) return true;
  if (error == asio::error::would_block)
    wait(Tcp::socket::wait_read);
  else
    close();
  return false;
}

// The deadline is judged only here, when the socket has nothing. So a busy receiver never blames its peer.
void Connection::wait(Tcp::socket::wait_type what) {
  if (Clock::now() >= deadline_) return give_up(what);
  socket_.async_wait(what, [self = shared_from_this()](ErrorCode) { self->pump(); });
}

void Connection::give_up(Tcp::socket::wait_type what) {
  if (session_.over()) return close();
  const auto* complaint = what == Tcp::socket::wait_write ? "a reply lay unread"
                          : heard_                        ? "a message stayed unfinished"
                                                          : "silent";
  session_.end(Ending::failed, fmt::format("{} for {:g} s (--idle-timeout)", complaint, idle_timeout_.count()));
  asio::post(socket_.get_executor(), [self = shared_from_this()] { self->pump(); });
}

// The deadline moves with every message, so the timer is not set each time: it looks again when it rings.
void Connection::watch_deadline() {
  timer_.expires_at(Clock::now() < deadline_ ? deadline_ : from_now(std::min(idle_timeout_, linger_time)));
  timer_.async_wait([this, self = shared_from_this()](ErrorCode error) {
    if (error || !socket_.is_open()) return;
    if (Clock::now() >= deadline_) socket_.cancel(error);  // wakes pump()
    watch_deadline();
  });
}

void Connection::renew_deadline() {
  deadline_ = from_now(idle_timeout_);
  heard_ = false;
}

void Connection::lose(ErrorCode error) {
  session_.end(Ending::failed, "the connection broke: " + error.message());
  close();
}

void Connection::close() {
  ErrorCode ignored;
  socket_.close(ignored);
  timer_.cancel();
  on_closed_(shared_from_this());
}

}  // namespace linklab
