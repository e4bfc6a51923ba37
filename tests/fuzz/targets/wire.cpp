// The bytes of one side of a connection. The receiver's session and the transmitter's peer both get them.
#include "common.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/terminal/receiver_view.hpp"
#include "linklab/terminal/report_view.hpp"
#include "session.hpp"

namespace linklab::fuzz {
namespace {

class ViewedTransmission final : public TransmissionSink {
 public:
  explicit ViewedTransmission(const wire::Options& options)
      : link_(parse_link_options(options.link, {.files = options.files})),
        view_(link_),
        reception_(link_, parse_channel_options(overlay(options.channel, {{"seed", "1"}})),
                   {.tap = view_.tap(),
                    .stream = options.stream,
                    .on_burst = std::bind_front(&ReceiverView::add_burst, &view_)}) {}

  [[nodiscard]] std::uint64_t memory_needed(const BurstLengths& lengths) const override {
    return reception_.memory_needed(lengths);
  }
  void begin_burst(const BurstHeader& header) override { reception_.begin_burst(header); }
  void push(std::span<float> samples) override { reception_.push(samples); }
  void end_burst() override { reception_.end_burst(); }
  Report finish() override {
    Report report = reception_.finish();
    view::Page::fitted({.height = 24}, 0, [&](view::Page& page) { view_.show(page, report); });
    return report;
  }

 private:
  Link link_;
  ReceiverView view_;
  Reception reception_;
};

struct ViewingObserver final : ServerObserver {
  std::unique_ptr<TransmissionSink> transmission(const Address& /*peer*/, const wire::Options& options) override {
    return std::make_unique<ViewedTransmission>(options);
  }
};

void feed_some(wire::Peer& peer, std::string_view& input) {
  if (input.empty()) return peer.feed_end();
  input.remove_prefix(peer.feed(std::as_bytes(std::span(input.substr(0, 1000)))));
}

std::string text_of(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// Returns the receiver's replies.
std::string serve(std::string_view input) {
  const ServerOptions options{.memory_budget = 64 << 20};
  ViewingObserver observer;
  Service service(options, observer);
  Session session(service, {});
  while (!session.over()) {
    if (!session.step()) feed_some(session.peer(), input);
  }
  require(Budget::Share(service.memory).resize(options.memory_budget), "a session gives its memory back");
  return text_of(session.replies());
}

void hear_replies(std::string_view input) {
  wire::Peer peer(wire::Role::transmitter);
  std::vector<std::byte> unsent;
  peer.send(wire::Hello{}, unsent);
  for (wire::Event event;
       !std::holds_alternative<wire::Closed>(event) && !std::holds_alternative<wire::Fault>(event);) {
    if (peer.phase() == wire::Phase::idle) {
      peer.send(wire::Options{}, unsent);
      peer.send(wire::End{}, unsent);
    }
    event = peer.next();
    if (std::holds_alternative<wire::NeedMore>(event)) feed_some(peer, input);
    const auto* message = std::get_if<wire::Message>(&event);
    if (message == nullptr) continue;
    if (std::holds_alternative<wire::Refusal>(*message)) return;
    if (const auto* report = std::get_if<Report>(message))
      view::Page::fitted({}, 0, [&](view::Page& page) { show_report(page, *report, {ChannelOptions()}); });
  }
}

void use_wire(std::string_view input) {
  hear_replies(input);
  hear_replies(serve(input));
}

std::string conversation(const Settings& settings) {
  wire::Peer peer(wire::Role::transmitter);
  std::vector<std::byte> bytes;
  peer.send(wire::Hello{}, bytes);
  const std::string welcome = serve(text_of(bytes));
  peer.feed(std::as_bytes(std::span(welcome)));
  while (peer.phase() == wire::Phase::opening) peer.next();

  const Link link(link_options(settings));
  wire::Options options{.link = to_settings(link.options()), .channel = {{"sigma", "0.1"}}};
  for (const std::string& path : paths_named_by(link.options())) options.files[path] = link.options().files.at(path);
  peer.send(options, bytes);
  Transmitter transmitter(link);
  peer.send(transmitter.begin_burst(0, to_bits("Z")), bytes);
  for (std::vector<float> block; transmitter.next_samples(block);) peer.send(wire::Samples{block}, bytes);
  peer.send(wire::KeepAlive{}, bytes);
  peer.send(wire::End{}, bytes);
  return text_of(bytes);
}

std::vector<std::string> wire_seeds() {
  std::vector<std::string> seeds;
  for (const Settings& link : example_links()) seeds.push_back(conversation(link));
  seeds.push_back(serve(seeds.front()));
  seeds.push_back(serve(seeds.front().substr(0, 40)));
  return seeds;
}

}  // namespace

Target wire_target() { return {"wire", use_wire, wire_seeds}; }

}  // namespace linklab::fuzz
