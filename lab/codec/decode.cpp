#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iostream>

#include "commands.hpp"
#include "frame_outputs.hpp"
#include "inputs.hpp"
#include "linklab/cli/caller.hpp"
#include "linklab/cli/outputs.hpp"
#include "linklab/cli/plot.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/framing.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/link_facts.hpp"
#include "linklab/link/recording_receiver.hpp"
#include "linklab/link/tap_pair.hpp"
#include "linklab/process/log.hpp"
#include "linklab/process/signals.hpp"
#include "linklab/recording/recording.hpp"
#include "linklab/terminal/decode_view.hpp"
#include "linklab/text/text.hpp"
#include "presentation.hpp"
#include "typed_signal.hpp"

namespace linklab {
namespace {

constexpr std::size_t max_logged_faults = 10;
constexpr std::size_t max_unprinted_frames = 100;  // after more, part of the JSON may be out, so it must be finished

std::string delivered_text(const Decoded& decoded, const Presentation& presentation) {
  Bytes payload;
  decoded.append_delivered(payload);
  return fmt::format("bits: {}\nhex:  {}\ntext: {}\n", presentation.written(decoded.delivered_bits()), to_hex(payload),
                     printable(std::string(payload.begin(), payload.end())));
}

std::string held_words(std::span<const Bit> payload) {
  constexpr std::size_t shown_bits = 256;
  const auto start = at_most(payload, shown_bits);
  if (start.empty()) return "";
  return fmt::format("; it held {} {}{}", payload.size() % 8 == 0 ? "hex" : "bits",
                     payload.size() % 8 == 0 ? to_hex(to_bytes(start)) : to_bit_string(start),
                     start.size() < payload.size() ? "..." : "");
}

void log_rejections(const Decoded& decoded) {
  std::size_t rejected = 0;
  for (const Frame& frame : decoded.frames) {
    if (frame.delivered() || ++rejected > max_logged_faults) continue;
    log_warning(fmt::format("rejected {} bits from bit {}: {}{}{}", frame.where.size(), frame.where.begin, frame.reason,
                            frame.diagnosis.empty() ? "" : ": " + frame.diagnosis, held_words(decoded.payload(frame))));
  }
  if (rejected > max_logged_faults) log_warning(fmt::format("rejected {} stretches in all", rejected));
}

void log_line_faults(const Link& link, const Decoded& decoded) {
  for (std::size_t i = 0; i < std::min(decoded.violations.size(), max_logged_faults); ++i) {
    log_warning(fmt::format("the line code is violated at chip {}, against the rule: {}", decoded.violations[i],
                            broken_rule(link, decoded, i)));
  }
  if (decoded.violation_count > max_logged_faults)
    log_warning(fmt::format("{} violations in all", decoded.violation_count));
  if (decoded.slips.empty()) return;
  const auto first = at_most(std::span(decoded.slips), max_logged_faults);
  log_info(fmt::format("word alignment slipped at chip {}{}", fmt::join(first, ", "),
                       decoded.slips.size() > first.size() ? ", ..." : ""));
}

void stop_if_wanted(const Arguments& arguments) {
  if (stop_is_wanted(arguments)) throw Stopped();
}

void log_notes(Recording& recording) {
  for (const std::string& warning : recording.take_warnings()) log_warning(warning);
  for (const std::string& remark : recording.take_remarks()) log_info(remark);
}

// Hands the frames to a sink as they are found, if there is one. Returns the fault at which the file stopped.
std::optional<std::string> play(const Arguments& arguments, Recording& recording, const Link& link,
                                RecordingReceiver& decoder, FrameOutputs* sink) {
  log_notes(recording);
  if (recording.is_pipe() && sink != nullptr) {
    if (arguments.caller() == nullptr) catch_stop_signals();  // so that Ctrl-C loses no frame that is under way
    const auto characters = link.framing()->traits().characters;
    if (characters && !characters->gap_is_given)
      log_info(
          "a UART's characters are printed when their frame ends. To end one at each pause, give --framing "
          "uart:gap=20");
  }
  const auto hand_on = [&] {
    if (sink != nullptr) {
      sink->add(decoder.found());
      decoder.forget_lists();
    }
    stop_if_wanted(arguments);
  };
  try {
    return recording.play(decoder, link, {.after_piece = hand_on});
  } catch (const Stopped&) {
    if (arguments.caller() != nullptr) throw;
    return std::nullopt;
  }
}

// Of a signal that is one burst, and not a list of frames.
ExitStatus judge_burst(const Arguments& arguments, const Link& link, const Decoded& decoded, bool is_plain) {
  if (arguments.caller() != nullptr && arguments.caller()->samples &&
      arguments.caller()->samples->values.size() < link.options().samples_per_symbol) {
    log_warning(
        fmt::format("the array is shorter than the {} samples of one symbol. One value for each chip goes in --levels",
                    link.options().samples_per_symbol));
  }
  const bool may_be_padded = arguments.has("samples") && link.modulation()->constellation().bits_per_symbol > 1 &&
                             !link.at_baseband() && !link.has_framing();
  if (is_plain && may_be_padded && decoded.payloads.size() % 8 != 0) {
    log_info("the last symbol may hold padding, which no framing tells from data, so the last bits may be extra");
  }
  const bool clean = decoded.violation_count == 0 && std::ranges::all_of(decoded.frames, &Frame::delivered);
  if (!clean && arguments.has("samples") && link.options().timing == Timing::ideal && link.has_framing() &&
      std::ranges::count_if(decoded.frames, &Frame::delivered) <= std::ssize(decoded.frames) / 2)
    log_info("ideal timing takes the first sample for a symbol's start. For a real signal, give --timing recover");
  return clean ? ExitStatus::done : ExitStatus::damaged;
}

void describe_if_unread(Recording& recording, const Link& link, const FrameTally& tally) {
  log_notes(recording);
  if (tally.delivered == 0 || recording.seems_not_float32()) {
    log_warning((tally.delivered == 0 ? "no frame was found in the signal. " : "") + recording.description(link));
  } else if (tally.failed + tally.breaks > tally.delivered / 2 + 2) {
    log_warning("much of the signal was rejected. " + recording.description(link));
  } else if (recording.seems_faster(link)) {
    log_warning("many pulses are shorter than a bit, so the bytes may be wrong. " + recording.description(link));
  }
}

ExitStatus decode_signal(const Arguments& arguments) {
  std::optional<Recording> recording;
  if (arguments.has("samples")) {
    recording.emplace(
        arguments.text("samples"), arguments, single_burst_options(Recording::without_auto_rate(arguments)),
        SampleRequest{.waiting = [&] { stop_if_wanted(arguments); },
                      .array = arguments.caller() != nullptr ? arguments.caller()->samples : std::nullopt});
  }
  const Link link(recording ? recording->options() : single_burst_options(arguments));
  const bool lists_frames = recording && link.options().timing == Timing::recover && link.has_framing();
  FrameOutputs sink(arguments, link, recording ? std::optional(recording->start_time()) : std::nullopt, lists_frames);
  PlotFile plot_file(arguments);
  const bool plain = sink.is_plain();
  const bool shows_layers = plain && wants_layers(arguments) && (!lists_frames || arguments.is_on("layers"));

  DecodeView view(link);
  TransmissionPlot plot(plot_file, link);
  const Presentation presentation(arguments);
  Trace explained;
  Tap* const watcher = plot.receiver_tap(shows_layers ? view.tap() : callers_tap(arguments));
  TapPair taps(explained, watcher);
  RecordingReceiver decoder(link, presentation.explains() ? &taps : watcher, arguments.is_on("invert"));
  const bool is_live = lists_frames && !shows_layers && !presentation.explains();
  std::optional<std::string> fault;
  recording ? void(fault = play(arguments, *recording, link, decoder, is_live ? &sink : nullptr))
            : push_typed_signal(arguments, link, decoder);
  const Decoded& decoded = decoder.finish();
  // Without a framing, what came before a fault is not a frame.
  const bool has_frames =
      link.has_framing() && (sink.tally().delivered > 0 || std::ranges::any_of(decoded.frames, &Frame::delivered));
  if (fault && !has_frames && sink.tally().failed + sink.tally().breaks + sink.tally().noise < max_unprinted_frames)
    throw UsageError(*fault);
  const std::string working =
      presentation.explains() ? presentation.written(explain_decoding(link, explained, decoded).working) : "";
  plot.write();

  const std::string result = plain && !lists_frames && !sink.wants_payload() && !presentation.is_document()
                                 ? delivered_text(decoded, presentation)
                                 : "";
  if (shows_layers) std::cout << layers_above(result, arguments, [&](view::Page& page) { view.show(page, decoded); });
  if (plain && presentation.explains()) std::cout << working << (result.empty() ? "" : "\n");
  sink.add(decoded);
  sink.finish(decoded, working);
  std::cout << (plain && lists_frames ? sink.tally().summary() + '\n' : result);
  if (recording) flush_results();
  if (sink.tally().delivered == 0 && !decoded.frames.empty())
    presentation.note_caveat(link, decoded.frames[0].payload.size());
  if (!decoded.doubt.empty()) log_warning(decoded.doubt);
  if (caught_stop_signal() != 0) end_by_signal(caught_stop_signal());
  if (recording && (lists_frames || recording->seems_not_float32())) describe_if_unread(*recording, link, sink.tally());
  if (recording) log_notes(*recording);
  if (fault) throw UsageError(*fault);
  if (lists_frames) return sink.tally().is_sound() ? ExitStatus::done : ExitStatus::damaged;
  if (recording && recovers_carrier(link) && decoded.frames.empty() && decoded.payloads.empty()) {
    log_warning("no symbol was found in the signal. " + recording->description(link));
    return ExitStatus::damaged;
  }
  if (!arguments.is_on("json") && !shows_layers && !presentation.explains()) {
    log_line_faults(link, decoded);
    log_rejections(decoded);
  }
  return judge_burst(arguments, link, decoded, plain);
}

FlagGroup signal_flags() {
  return {
      .title = "Signal (one of these, or what `encode` printed, on standard input)",
      .flags = {{"levels", "LEVELS",
                 "One for each chip: numbers, or +, - and 0. For a two-level code, all 0s and 1s mean low and high."},
                {"bits", "BITS", "Bits. With a two-level line code they are its chips, low and high."},
                {"hex", "HEX", "The same bits, as bytes."},
                file_flag("samples",
                          "A recording: .wav and other sound, .f32, .cf32, .cs16, .cu8, SigMF, .csv, .sr or .vcd; - is "
                          "standard input.")},
      .exclusive = true};
}

FlagGroup recording_flags() {
  return {"Recording",
          {{"sample-rate", "RATE",
            "Samples a second. It wins over a rate that the file holds. For a UART, --symbol-rate may be auto."},
           {"sample-format", "FORMAT",
            "What bare samples are, lowest byte first: f32, s16, u8 or s8, or with a c before it for complex ones.", "",
            raw_sample_formats()},
           {"channel", "CHANNEL", "Which of several channels to read: its name, a number from 1, left or right."},
           {"invert", "", "Undo swapped wires: change the signal's sign or, with FSK, swap the two tones."},
           {"json-lines", "", "Print each frame as it is found, as a line of JSON."},
           file_flag("pcap", "Write the delivered frames for Wireshark, as they are found; - is standard output.")}};
}

}  // namespace

Command decode_command() {
  return {
      .name = "decode",
      .summary =
          "Runs a signal back up through the stages that you name. It exits with 1 if a check fails or the "
          "line code is violated.",
      .groups = {signal_flags(), recording_flags(), link_flags(LinkOptions::bare()), presentation_flags(),
                 FlagGroup{"Output", {output_flag(), plot_flag(), plot_style_flag(), layers_flag(), quiet_flag()}}},
      .examples = {{"Read levels back:", "linklab decode --line-code ami --levels 0+00-+-0"},
                   {"Correct a Hamming codeword:", "linklab decode --edc hamming:r=3 --bits 0110111 --explain"},
                   {"Demodulate a saved signal:", "linklab decode --modulation fsk --samples hello.f32"},
                   {"A recording, for Wireshark:",
                    "linklab decode --preset ax25-1200 --samples pass.wav --pcap pass.pcap"},
                   {"A serial port of unknown rate:",
                    "linklab decode --preset uart-115200 --symbol-rate auto --samples port.sr --channel TX"}},
      .run = decode_signal,
  };
}

}  // namespace linklab
