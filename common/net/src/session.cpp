#include "session.hpp"

#include <fmt/format.h>

#include "linklab/core/errors.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

// What a transmission holds apart from its bursts: the link, the channel's lists, the report and its payload.
std::uint64_t standing_memory(const Link& link, const ChannelOptions& channel) {
  const Carriers& carriers = link.modulation()->carriers();
  const std::size_t positions = channel.flips.size() + channel.flip_chips.size() + channel.drop_chips.size();
  std::uint64_t tables = 0;
  for (const auto& [path, contents] : link.options().files) tables += path.size() + contents.size();
  if (const auto& code = link.line_code()) {
    constexpr std::size_t entry_bytes = 256;  // with its chips, and its share of the encoder's own table
    tables += (code->table().states() << code->table().word_bits()) * entry_bytes;
  }
  return tables + (carriers.shapes.size() + carriers.references.size()) * sizeof(float) +
         positions * sizeof(std::uint64_t) + 4 * limits::reported_payload;
}

double mebibytes(std::uint64_t bytes) { return static_cast<double>(bytes) / (1 << 20); }

}  // namespace

struct Session::Transmission {
  Transmission(Budget& budget, LinkOptions options) : memory(budget), link(std::move(options)) {}

  Budget::Share memory;
  Link link;
  std::unique_ptr<TransmissionObserver> observer;
  BurstHeader header;
  std::optional<Reception> reception;
  std::uint64_t standing_bytes = 0, burst_bytes = 0;
};

Session::Session(Service& service, Address peer_address)
    : service_(service), peer_address_(std::move(peer_address)), place_(service.places), buffers_(service.memory) {
  peer_.send(wire::Hello{}, replies_);
  if (!place_.resize(1))
    end(Ending::failed,
        fmt::format("the limit of {} connections is reached (--max-connections)", service.places.total()));
}

Session::~Session() = default;

bool Session::step() {
  try {
    wire::Event event = peer_.next();
    if (const auto* need = std::get_if<wire::NeedMore>(&event)) {
      reserve(buffers_, need->memory);
      return false;
    }
    if (auto* message = std::get_if<wire::Message>(&event))
      handle(*message);
    else if (const auto* fault = std::get_if<wire::Fault>(&event))
      end(Ending::failed, fault->reason);
    else
      end(Ending::left, {});
  } catch (const UsageError& error) {
    end(Ending::bad_options, error.what());
  } catch (const IoError& error) {
    observer_failure_ = std::current_exception();
    end(Ending::failed, error.what());
  } catch (const std::exception& error) {
    end(Ending::failed, error.what());
  }
  return true;
}

void Session::end(Ending::Cause cause, const std::string& reason) {
  if (std::exchange(over_, true)) return;
  const Ending ending{cause, printable(reason).substr(0, wire::max_reason), served_};
  if (cause != Ending::left) peer_.send(wire::Refusal{ending.reason, cause == Ending::bad_options}, replies_);
  transmission_.reset();
  peer_ = wire::Peer(wire::Role::receiver);
  buffers_.release();
  place_.release();
  service_.observer.ended(peer_address_, ending);
}

void Session::handle(wire::Message& message) {
  switch (wire::kind_of(message)) {
    case wire::Kind::hello:
      return welcome();
    case wire::Kind::options:
      return begin_transmission(std::get<wire::Options>(message));
    case wire::Kind::burst_header:
      return begin_burst(std::get<BurstHeader>(std::move(message)));
    case wire::Kind::samples:
      return push_samples(std::get<wire::Samples>(message).values);
    case wire::Kind::end:
      return end_transmission();
    default:
      return;  // a keep-alive; the Peer lets nothing else through
  }
}

void Session::welcome() {
  // Only a greeting counts as the one, so a health check that opens the port does not use it up.
  if (service_.has_served.exchange(true) && service_.options.once)
    return end(Ending::failed, "another transmitter came first, and only one is served (--once)");
  const auto timeout = std::chrono::ceil<std::chrono::milliseconds>(service_.options.idle_timeout);
  peer_.send(wire::Welcome{static_cast<std::uint32_t>(timeout.count())}, replies_);
  served_ = true;
  service_.observer.welcomed(peer_address_);
}

void Session::begin_transmission(const wire::Options& options) {
  const Settings channel_settings = overlay(options.channel, service_.options.channel);
  const ChannelOptions channel = parse_channel_options(channel_settings);
  transmission_ =
      std::make_unique<Transmission>(service_.memory, parse_link_options(options.link, {.files = options.files}));
  Transmission& now = *transmission_;
  now.observer = service_.observer.transmission(peer_address_, now.link);
  now.observer->begun(channel_settings);
  now.standing_bytes = standing_memory(now.link, channel) + now.observer->memory_needed();
  reserve(now.memory, now.standing_bytes);
  now.reception.emplace(now.link, channel, now.observer->tap(), options.stream);
}

void Session::begin_burst(BurstHeader header) {
  Transmission& now = *transmission_;
  // A reception keeps its buffers, so the largest burst so far is the one that counts.
  now.burst_bytes = std::max(now.burst_bytes, now.reception->memory_needed(header.lengths));
  reserve(now.memory, now.standing_bytes + now.burst_bytes);
  now.header = std::move(header);
  now.reception->begin_burst(now.header);
  end_burst_if_whole();
}

void Session::push_samples(std::span<float> samples) {
  transmission_->observer->noisy_samples(transmission_->reception->push(samples));
  end_burst_if_whole();
}

void Session::end_burst_if_whole() {
  if (peer_.phase() == wire::Phase::in_burst) return;
  transmission_->observer->burst(transmission_->header, transmission_->reception->end_burst());
}

void Session::end_transmission() {
  Report report = transmission_->reception->report();
  transmission_->observer->finished(report);
  transmission_.reset();
  peer_.send(std::move(report), replies_);
}

void Session::reserve(Budget::Share& share, std::uint64_t bytes) const {
  if (share.resize(bytes)) return;
  throw std::runtime_error(
      fmt::format("{:.1f} MiB are needed, more than is left of the memory budget of {:g} MiB (--memory-budget)",
                  mebibytes(bytes), mebibytes(service_.memory.total())));
}

}  // namespace linklab
