#include "sink.hpp"

#include <fmt/format.h>

#include <iostream>

#include "linklab/cli/results.hpp"
#include "linklab/link/tap_pair.hpp"
#include "linklab/process/log.hpp"
#include "linklab/process/signals.hpp"
#include "linklab/terminal/exchange_view.hpp"
#include "linklab/terminal/first_copy_view.hpp"
#include "linklab/terminal/report_view.hpp"
#include "linklab/wire/options.hpp"
#include "spool.hpp"

namespace linklab {

// Receives one transmission, and holds it back until it is whole.
class Sink::Delivery final : public TransmissionSink {
 public:
  // `answers` is null unless it is between two stations.
  Delivery(Sink& sink, Address peer, const wire::Options& options, Settings channel, AnswerSink* answers)
      : sink_(sink),
        settings_(std::move(channel)),
        channel_(parse_channel_options(settings_)),
        link_(parse_link_options(options.link, {.files = options.files})),
        peer_(std::move(peer)),
        plot_(sink.plot_file_, link_) {
    answers != nullptr ? listen_as_station(options.stream, *answers) : listen_one_way(options.stream);
    const std::scoped_lock lock(sink_.mutex_);
    sink_.outputs_.expect(link_.options());
  }

  [[nodiscard]] std::uint64_t memory_needed(const BurstLengths& lengths) const override {
    constexpr std::uint64_t view_allowance = 4 << 20;  // a view keeps only the start of each layer
    constexpr std::uint64_t plot_allowance = 8 << 20;  // the same, for both ends
    return (station_ ? station_->memory_needed(lengths) : reception_->memory_needed(lengths)) +
           (view_ || first_copy_ ? view_allowance : 0) + (sink_.plot_file_.wanted() ? plot_allowance : 0) +
           (window_ ? WindowRecorder::memory_bytes : 0) +
           (sink_.wants_payload_ ? Spool<std::uint8_t>::memory_bytes : 0) +
           (sink_.wants_samples_ ? Spool<float>::memory_bytes : 0);
  }

  [[nodiscard]] Settings agreed_channel() const override { return settings_; }
  void take_summary(const Summary& summary) override { summary_ = summary; }
  void expect(const FrameLabel& label) override { station_->expect(label); }

  void begin_burst(const BurstHeader& header) override { bursts().begin_burst(header); }
  void push(std::span<float> samples) override { bursts().push(samples); }
  void end_burst() override { bursts().end_burst(); }

  Report finish() override {
    Report report = station_ ? station_->finish(summary_) : reception_->finish();
    publish(report);
    if (window_) window_->finish(report);
    return report;
  }

 private:
  BurstSink& bursts() { return station_ ? static_cast<BurstSink&>(*station_) : *reception_; }

  Receiving receiving(Tap* tap, std::uint64_t stream) {
    return {.tap = tap,
            .stream = stream,
            .on_noisy_block = std::bind_front(&Delivery::store_samples, this),
            .on_burst = std::bind_front(&Delivery::store_burst, this)};
  }

  void listen_one_way(std::uint64_t stream) {
    if (link_.arq()) throw UsageError("--arq needs a Proposal, in wire version 2");
    if (sink_.shows_layers_) view_ = std::make_unique<ReceiverView>(link_);
    if (sink_.window_ != nullptr) window_ = sink_.window_->record(peer_, link_, settings_);
    Tap* const own = plot_.receiver_tap(view_ ? view_->tap() : nullptr);
    reception_ = std::make_unique<Reception>(link_, channel_,
                                             receiving(window_ ? &taps_.emplace(*window_->tap, own) : own, stream));
  }

  void listen_as_station(std::uint64_t stream, AnswerSink& answers) {
    if (sink_.shows_layers_ && !sink_.fits_height_) first_copy_ = std::make_unique<FirstCopyView>(link_);
    if (sink_.window_ != nullptr)
      log_warning("the window shows only what is sent one way, so this transmission is not in it");
    Tap* const tap = plot_.receiver_tap(first_copy_ ? first_copy_->receiver_tap() : nullptr);
    station_ = std::make_unique<Responder>(
        link_, channel_, answers, Responding{receiving(tap, stream), std::bind_front(&Delivery::store_payload, this)});
  }

  void store_samples(std::span<const float> samples) {
    if (sink_.writes_at_once_)
      sink_.outputs_.write_noisy_samples(samples);
    else if (sink_.wants_samples_)
      samples_.write(samples);
  }

  void store_burst(const BurstHeader& sent, const BurstOutcome& outcome) {
    if (view_) view_->add_burst(sent, outcome);
    if (first_copy_) first_copy_->add_received(sent, outcome);
    if (window_) window_->add_burst(sent, outcome);
    if (sink_.plot_file_.wanted() && sent.index == 0) {
      const std::scoped_lock lock(sink_.mutex_);  // one at a time, since the memory budget does not cover an encoder
      plot_.recreate(sent);
    }
    if (reception_) store_payload(outcome.delivered);
  }

  void store_payload(std::span<const std::uint8_t> bytes) {
    if (sink_.writes_at_once_)
      sink_.outputs_.write_payload(bytes);
    else if (sink_.wants_payload_)
      payload_.write(bytes);
  }

  void publish(const Report& report) {
    const std::string text = sink_.prints_text_ ? render(report) : "";
    const std::scoped_lock lock(sink_.mutex_);
    sink_.outputs_.expect(link_.options());  // another transmission may have begun since
    payload_.replay([&](auto bytes) { sink_.outputs_.write_payload(bytes); });
    samples_.replay([&](auto samples) { sink_.outputs_.write_noisy_samples(samples); });
    sink_.outputs_.commit();
    sink_.writes_at_once_ = false;
    plot_.write(channel_, report);
    log_info(fmt::format("{} sent a transmission: {}", peer_.text(), report.tally.intact() ? "intact" : "damaged"));
    warn_of_giving_up(report, link_);
    warn_of_gaps(report, sink_.outputs_, sink_.json_);
    if (sink_.json_) print_json_report(std::cout, report, link_, sink_.lists_gaps_);
    std::cout << text;
    flush_results();
    sink_.status_ = std::max(sink_.status_, exit_status(report));
  }

  [[nodiscard]] std::string render(const Report& report) const {
    Terminal terminal = Terminal::standard_output();
    if (!sink_.fits_height_ || !view_) terminal.height = 0;
    return view::Page::fitted(terminal, 0, [&](view::Page& page) {
      if (view_) view_->show(page, report);
      if (first_copy_) first_copy_->show(page);
      if (station_ && sink_.shows_layers_) show_delivered(page, report, MessageForm::any);
      show_report(page, report, {link_, channel_}, sink_.lists_gaps_);
    });
  }

  Sink& sink_;
  Settings settings_;
  ChannelOptions channel_;
  Link link_;
  Address peer_;
  std::unique_ptr<ReceiverView> view_;
  std::unique_ptr<FirstCopyView> first_copy_;
  TransmissionPlot plot_;
  std::optional<WindowRecorder> window_;
  std::optional<TapPair> taps_;
  std::unique_ptr<Reception> reception_;  // one of these two
  std::unique_ptr<Responder> station_;
  Summary summary_;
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

std::unique_ptr<TransmissionSink> Sink::transmission(const Address& peer, const wire::Options& options,
                                                     AnswerSink* answers) {
  if (answers != nullptr)
    return std::make_unique<Delivery>(*this, peer, options, wire::settled_channel(options, channel_), answers);
  Settings channel = overlay(options.channel, channel_);
  for (const Flag& flag : line_flags().flags) {
    if (channel.erase(flag.name) > 0)
      log_warning(
          fmt::format("--{} does not act on {}, which sends one way. Give linklab-tx --arq, or that option too.",
                      flag.name, peer.text()));
  }
  return std::make_unique<Delivery>(*this, peer, options, std::move(channel), nullptr);
}

}  // namespace linklab
