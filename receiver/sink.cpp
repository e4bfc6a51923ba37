#include "sink.hpp"

#include <fmt/format.h>

#include <iostream>

#include "linklab/cli/results.hpp"
#include "linklab/link/tap_pair.hpp"
#include "linklab/process/log.hpp"
#include "linklab/process/signals.hpp"
#include "linklab/terminal/receiver_view.hpp"
#include "linklab/terminal/report_view.hpp"
#include "spool.hpp"

namespace linklab {

// Receives one transmission, and holds it back until it is whole.
class Sink::Delivery final : public TransmissionSink {
 public:
  Delivery(Sink& sink, Address peer, const wire::Options& options, const Settings& channel)
      : sink_(sink),
        channel_(parse_channel_options(channel)),
        link_(parse_link_options(options.link, {.files = options.files})),
        peer_(std::move(peer)),
        view_(sink.shows_layers_ ? std::make_unique<ReceiverView>(link_) : nullptr),
        plot_(sink.plot_file_, link_),
        window_(sink.window_ != nullptr ? std::optional(sink.window_->record(peer_, link_, channel)) : std::nullopt),
        reception_(link_, channel_,
                   {.tap = tap(),
                    .stream = options.stream,
                    .on_noisy_block = std::bind_front(&Delivery::store_samples, this),
                    .on_burst = std::bind_front(&Delivery::store_burst, this)}) {
    const std::scoped_lock lock(sink_.mutex_);
    sink_.outputs_.expect(link_.options());
  }

  [[nodiscard]] std::uint64_t memory_needed(const BurstLengths& lengths) const override {
    constexpr std::uint64_t view_allowance = 4 << 20;  // a view keeps only the start of each layer
    constexpr std::uint64_t plot_allowance = 8 << 20;  // the same, for both ends
    return reception_.memory_needed(lengths) + (view_ ? view_allowance : 0) +
           (sink_.plot_file_.wanted() ? plot_allowance : 0) + (window_ ? WindowRecorder::memory_bytes : 0) +
           (sink_.wants_payload_ ? Spool<std::uint8_t>::memory_bytes : 0) +
           (sink_.wants_samples_ ? Spool<float>::memory_bytes : 0);
  }

  void begin_burst(const BurstHeader& header) override { reception_.begin_burst(header); }
  void push(std::span<float> samples) override { reception_.push(samples); }
  void end_burst() override { reception_.end_burst(); }

  Report finish() override {
    Report report = reception_.finish();
    publish(report);
    if (window_) window_->finish(report);
    return report;
  }

 private:
  Tap* tap() {
    Tap* const own = plot_.receiver_tap(view_ ? view_->tap() : nullptr);
    return window_ ? &taps_.emplace(*window_->tap, own) : own;
  }

  void store_samples(std::span<const float> samples) {
    if (sink_.writes_at_once_)
      sink_.outputs_.write_samples(samples);
    else if (sink_.wants_samples_)
      samples_.write(samples);
  }

  void store_burst(const BurstHeader& sent, const BurstOutcome& outcome) {
    if (view_) view_->add_burst(sent, outcome);
    if (window_) window_->add_burst(sent, outcome);
    if (sink_.plot_file_.wanted() && sent.index == 0) {
      const std::scoped_lock lock(sink_.mutex_);  // one at a time, since the memory budget does not cover an encoder
      plot_.recreate(sent);
    }
    if (sink_.writes_at_once_)
      sink_.outputs_.write_payload(outcome.delivered);
    else if (sink_.wants_payload_)
      payload_.write(outcome.delivered);
  }

  void publish(const Report& report) {
    const std::string text = sink_.prints_text_ ? render(report) : "";
    const std::scoped_lock lock(sink_.mutex_);
    sink_.outputs_.expect(link_.options());  // another transmission may have begun since
    payload_.replay([&](auto bytes) { sink_.outputs_.write_payload(bytes); });
    samples_.replay([&](auto samples) { sink_.outputs_.write_samples(samples); });
    sink_.outputs_.commit();
    sink_.writes_at_once_ = false;
    plot_.write(channel_, report);
    log_info(fmt::format("{} sent a transmission: {}", peer_.text(), report.tally.intact() ? "intact" : "damaged"));
    warn_of_gaps(report, sink_.outputs_, sink_.json_);
    if (sink_.json_) print_json_report(report, sink_.lists_gaps_);
    std::cout << text;
    flush_results();
    sink_.status_ = std::max(sink_.status_, exit_status(report));
  }

  [[nodiscard]] std::string render(const Report& report) const {
    Terminal terminal = Terminal::standard_output();
    if (!sink_.fits_height_ || !view_) terminal.height = 0;
    return view::Page::fitted(terminal, 0, [&](view::Page& page) {
      if (view_) view_->show(page, report);
      show_report(page, report, {channel_}, sink_.lists_gaps_);
    });
  }

  Sink& sink_;
  ChannelOptions channel_;
  Link link_;
  Address peer_;
  std::unique_ptr<ReceiverView> view_;
  TransmissionPlot plot_;
  std::optional<WindowRecorder> window_;
  std::optional<TapPair> taps_;
  Reception reception_;
  Spool<std::uint8_t> payload_;
  Spool<float> samples_;
};

Sink::Sink(const Arguments& arguments)
    : channel_(arguments.channel_settings()),
      outputs_(arguments),
      plot_file_(arguments),
      wants_payload_(outputs_.wants_payload()),
      wants_samples_(outputs_.wants_samples()),
      json_(arguments.is_on("json")),
      prints_text_(!json_ && !outputs_.uses_standard_output()),
      shows_layers_(shows_layers(arguments, outputs_)),
      fits_height_(!arguments.is_on("layers")),
      lists_gaps_(arguments.is_on("missing")),
      writes_at_once_(arguments.is_on("once")) {}

void Sink::welcomed(const Address& peer) { log_info(peer.text() + " connected"); }

void Sink::ended(const Address& peer, const Ending& ending) {
  if (ending.cause == Ending::left) return log_info(peer.text() + " left");
  const std::string line = fmt::format("dropped {}: {}", peer.text(), ending.reason);
  if (ending.cause == Ending::stopped) return log_info(line);
  log_warning(line);
  if (!ending.served) return;
  const std::scoped_lock lock(mutex_);
  status_ = std::max(status_, ending.cause == Ending::bad_options ? ExitStatus::bad_usage : ExitStatus::io_failure);
}

void Sink::cannot_accept(std::string_view why) {
  log_warning(fmt::format("cannot accept connections for now: {}", why));
}

void Sink::signalled() {
  end_on_stop_signals();
  log_info("stopping; a second signal ends it at once");
}

std::unique_ptr<TransmissionSink> Sink::transmission(const Address& peer, const wire::Options& options) {
  return std::make_unique<Delivery>(*this, peer, options, overlay(options.channel, channel_));
}

}  // namespace linklab
