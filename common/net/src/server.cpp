#include "linklab/net/server.hpp"

#include <fmt/format.h>

#include "connection.hpp"
// Asio's other headers must follow the one above.
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/strand.hpp>
#include <csignal>
#include <set>
#include <thread>

#include "linklab/core/errors.hpp"

namespace linklab {
namespace {

constexpr Seconds accept_pause{0.25};       // after a failure, such as running out of file descriptors
constexpr std::size_t max_lingering = 256;  // connections past the limit that are still being told so

void listen_on(Tcp::acceptor& acceptor, asio::io_context& io, const Address& address) {
  ErrorCode error;
  const auto found = resolve(io, address, error);
  if (!error) {
    // A name such as localhost may have both kinds of address. Transmitters try IPv4 by default.
    const auto ipv4 =
        std::find_if(found.begin(), found.end(), [](auto& at) { return at.endpoint().address().is_v4(); });
    const Tcp::endpoint endpoint = (ipv4 != found.end() ? ipv4 : found.begin())->endpoint();
    acceptor.open(endpoint.protocol(), error);
    if (!error) acceptor.set_option(Tcp::acceptor::reuse_address(true), error);
    if (!error) acceptor.bind(endpoint, error);
    if (!error) acceptor.listen(Tcp::acceptor::max_listen_connections, error);
  }
  if (!error) return;
  const auto* advice = error == asio::error::address_in_use ? ". Choose another port, or port 0 for a free one." : "";
  throw IoError(fmt::format("cannot listen on {}: {}{}", address.text(), error.message(), advice));
}

}  // namespace

Listener open_listener(const Address& address) {
  asio::io_context io;
  Tcp::acceptor acceptor(io);
  listen_on(acceptor, io, address);
  Address bound = to_address(acceptor.local_endpoint());
  return {acceptor.release(), std::move(bound)};
}

// All but the constructor, run(), request_stop() and heed_signal() happen on `strand_`. Each connection has a strand of
// its own.
class Server::State {
 public:
  explicit State(ServerOptions options) : options_(std::move(options)) {
    listen_on(acceptor_, io_, options_.address);
    address_ = to_address(acceptor_.local_endpoint());
    if (!options_.stop_on_signals) return;
    signals_.add(SIGINT);
    signals_.add(SIGTERM);
  }

  [[nodiscard]] const Address& address() const { return address_; }

  void run(ServerObserver& observer) {
    service_.emplace(options_, observer);
    signals_.async_wait([this](ErrorCode, int) { heed_signal(); });
    asio::post(strand_, [this] { accept(); });
    {
      // Every worker may be waiting for a stalled reader of the results, so signals have a thread of their own.
      const std::jthread signal_watcher([this](const std::stop_token& over) {
        const std::stop_callback wake(over, [this] { signal_io_.stop(); });
        signal_io_.run();
      });
      std::vector<std::jthread> helpers(std::clamp(std::thread::hardware_concurrency(), 2U, 8U) - 1);
      for (auto& helper : helpers) helper = std::jthread([this] { work(); });
      work();
    }
    if (failure_) std::rethrow_exception(failure_);
  }

  void request_stop() {
    asio::post(strand_, [this] { stop(); });
  }

 private:
  void heed_signal() {
    ErrorCode ignored;
    signals_.clear(ignored);  // so a second signal ends a process that cannot finish
    request_stop();
    service_->observer.signalled();
  }

  void work() {
    try {
      io_.run();
    } catch (...) {
      fail(std::current_exception());
      io_.stop();
    }
  }

  void fail(std::exception_ptr failure) {
    if (!failed_.exchange(true)) failure_ = std::move(failure);
  }

  void accept() {
    if (!acceptor_.is_open()) return;
    if (connections_.size() >= options_.max_connections + max_lingering) return accept_later();
    const Tcp::socket::executor_type own_strand = asio::make_strand(io_);
    acceptor_.async_accept(own_strand, peer_, [this](ErrorCode error, Tcp::socket socket) {
      if (!acceptor_.is_open()) return;
      if (error && !accept_failed_) service_->observer.cannot_accept(error.message());
      accept_failed_ = error.failed();
      if (error) return accept_later();
      adopt(std::move(socket));
      accept();
    });
  }

  void accept_later() {
    pause_.expires_at(from_now(accept_pause));
    pause_.async_wait([this](ErrorCode) { accept(); });
  }

  void adopt(Tcp::socket socket) {
    const auto on_closed = [this](const std::shared_ptr<Connection>& closed) {
      asio::post(strand_, [this, closed] { forget(closed); });
    };
    const auto connection = std::make_shared<Connection>(std::move(socket), to_address(peer_), *service_, on_closed);
    connections_.insert(connection);
    connection->start();
  }

  void forget(const std::shared_ptr<Connection>& connection) {
    connections_.erase(connection);
    const Session& session = connection->session();
    if (session.observer_failure()) fail(session.observer_failure());
    if (failed_ || (options_.once && session.served())) stop();
  }

  void stop() {
    if (!acceptor_.is_open()) return;
    ErrorCode ignored;
    acceptor_.close(ignored);
    pause_.cancel();
    for (const auto& connection : connections_) connection->stop();
  }

  ServerOptions options_;
  std::optional<Service> service_;  // outlives the connections that `io_` may still hold
  asio::io_context io_, signal_io_;
  asio::strand<asio::io_context::executor_type> strand_ = asio::make_strand(io_);
  Tcp::acceptor acceptor_{strand_};
  asio::signal_set signals_{signal_io_};
  asio::steady_timer pause_{strand_};
  Address address_;
  Tcp::endpoint peer_;
  std::set<std::shared_ptr<Connection>> connections_;
  bool accept_failed_ = false;
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
};

Server::Server(ServerOptions options) : state_(std::make_unique<State>(std::move(options))) {}
Server::~Server() = default;

Address Server::address() const { return state_->address(); }
void Server::run(ServerObserver& observer) { state_->run(observer); }
void Server::stop() { state_->request_stop(); }

}  // namespace linklab
