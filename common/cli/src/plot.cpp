#include "linklab/cli/plot.hpp"

#include <fmt/format.h>

#include "linklab/cli/caller.hpp"
#include "linklab/cli/outputs.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/link/tap_pair.hpp"
#include "linklab/process/log.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

figure::WaveStyle parse_plot_style(const std::string& text) {
  if (text == "step") return figure::WaveStyle::step;
  if (text == "stem") return figure::WaveStyle::stem;
  throw UsageError(fmt::format("--plot-style: {} is unknown. {}", in_quotes(text),
                               suggest(text, std::vector<std::string>{"step", "stem"})));
}

}  // namespace

Flag plot_flag() { return file_flag("plot", "Draw a figure. The ending picks the format: .svg, .png or .pdf."); }

Flag plot_style_flag() {
  return {"plot-style", "STYLE", "How the figure draws chips: step or stem.", "step", {"step", "stem"}};
}

PlotFile::PlotFile(const Arguments& arguments, const std::string& flag)
    : style_(parse_plot_style(arguments.find("plot-style").value_or("step"))) {
  if (arguments.caller() != nullptr && arguments.caller()->figure_flag == flag) caller_ = arguments.caller();
  if (!arguments.has(flag)) return;
  path_ = arguments.text(flag);
  format_ = figure::format_of("--" + flag, path_);
  for (const char* other : {"file", "samples", "config", "output", "samples-out", "events", "plot"}) {
    if (other != flag) refuse_same_file(arguments, other, flag);
  }
  file_.emplace(path_);
}

void PlotFile::write(const figure::Figure& figure) {
  if (caller_ != nullptr) caller_->figure = figure;
  if (path_.empty()) return;
  const Bytes bytes = figure.render(format_, log_warning);
  OutputFile file = file_ ? std::move(*file_) : OutputFile(path_);
  file_.reset();
  file.write(bytes);
  file.commit();
}

struct TransmissionPlot::Tracer {
  explicit Tracer(Tap* other) : taps(trace, other) {}

  Trace trace{figure::trace_limits()};
  TapPair taps;
};

TransmissionPlot::TransmissionPlot(PlotFile& file, const Link& link) : file_(file), link_(link) {}

TransmissionPlot::~TransmissionPlot() = default;

Tap* TransmissionPlot::transmitter_tap(Tap* other) {
  if (!file_.wanted()) return other;
  sent_ = std::make_unique<Tracer>(other);
  return &sent_->taps;
}

Tap* TransmissionPlot::receiver_tap(Tap* other) {
  if (!file_.wanted()) return other;
  received_ = std::make_unique<Tracer>(other);
  return &received_->taps;
}

void TransmissionPlot::recreate(const BurstHeader& sent) {
  if (!file_.wanted() || sent.index != 0) return;
  recreated_ = true;
  try {
    Transmitter transmitter(link_, transmitter_tap(nullptr));
    if (transmitter.begin_burst(0, sent.truth.message) == sent) return finish_start(transmitter);
  } catch (const UsageError&) {
    // Like a header that differs, this means that the peer did not encode as we do.
  }
  sent_.reset();
}

void TransmissionPlot::finish_start(Transmitter& transmitter) const {
  if (!file_.wanted()) return;
  const Trace::Limits limits = figure::trace_limits();
  std::vector<float> block;
  std::size_t made = 0;
  while (made < limits.samples && transmitter.next_samples(block)) made += block.size();
  transmitter.next_points(block, limits.values);
}

void TransmissionPlot::write() { draw(""); }

void TransmissionPlot::write(const ChannelOptions& channel, const Report& report) {
  draw(figure::channel_words(channel, report));
}

void TransmissionPlot::draw(std::string channel) {
  if (!file_.wanted()) return;
  file_.write(figure::transmission_figure(link_, {.sent = sent_ ? &sent_->trace : nullptr,
                                                  .received = received_ ? &received_->trace : nullptr,
                                                  .shows_transmitter = !recreated_,
                                                  .channel = std::move(channel),
                                                  .style = file_.style()}));
}

}  // namespace linklab
