#include <fmt/format.h>

#include <iostream>

#include "commands.hpp"
#include "inputs.hpp"
#include "linklab/cli/caller.hpp"
#include "linklab/cli/outputs.hpp"
#include "linklab/cli/plot.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/input/line_code_list.hpp"
#include "linklab/input/link_files.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/report/json.hpp"
#include "linklab/report/line_code_figures.hpp"
#include "linklab/report/pulses.hpp"
#include "linklab/terminal/side_by_side.hpp"
#include "linklab/terminal/transmitter_view.hpp"
#include "linklab/text/text.hpp"
#include "presentation.hpp"

namespace linklab {
namespace {

Bits whole_message(MessageSource source, const Link& link) {
  Bits message, rest;
  source.next_burst(message, link.burst_payload_bits());
  if (source.next_burst(rest, 8)) {
    throw UsageError(fmt::format("encode takes at most {} bytes, as one burst. `linklab run` takes any length.",
                                 link.burst_payload_bits() / 8));
  }
  return message;
}

// With `listing`, the samples also go into its open array.
void make_samples(Transmitter& transmitter, Outputs& outputs, JsonWriter* listing = nullptr) {
  std::vector<float> samples;
  while (transmitter.next_samples(samples)) {
    outputs.write_sent_samples(samples);
    if (listing == nullptr) continue;
    listing->values(samples);
    flush_results();
  }
  outputs.commit();
}

void write_line_code(JsonWriter& json, const Link& link, const Transmitter& transmitter) {
  json.field("line_code", link.line_code().spec).array("levels", to_levels(transmitter.chips(), link.alphabet()));
  const auto pulses = count_pulses(*link.line_code(), transmitter.line_bits());
  if (!pulses) return;
  json.array("b_pulses", pulses->b).array("v_pulses", pulses->v).key("counts").begin_object();
  json.field("marks", pulses->marks).field("zeros", pulses->zeros);
  json.field("b", pulses->b.size()).field("v", pulses->v.size()).end_object();
}

void encode_to_json(const Arguments& arguments, const Link& link, Transmitter& transmitter, Outputs& outputs,
                    const std::string& working = "") {
  // A caller takes the samples as they are.
  const bool lists_samples =
      arguments.caller() == nullptr && (arguments.has("modulation") || arguments.has("samples-per-symbol"));
  if (!lists_samples && outputs.wants_samples()) make_samples(transmitter, outputs);

  JsonWriter json(json_stream(arguments));
  write_hex(json.begin_object().field("bits", to_bit_string(transmitter.line_bits())), transmitter.line_bits());
  if (!working.empty()) json.field("working", working);
  if (link.line_code()) write_line_code(json, link, transmitter);
  if (lists_samples) {
    make_samples(transmitter, outputs, &json.key("samples").begin_array());
    json.end_array();
  }
  json.end_object();
}

std::string signal_text(const Link& link, const Transmitter& transmitter, const Arguments& arguments) {
  const Presentation presentation(arguments);
  if (!link.line_code()) return presentation.written(transmitter.line_bits());
  if (!arguments.is_on("as-hex")) return presentation.written(to_levels(transmitter.chips(), link.alphabet()));
  if (values_per_chip(link.alphabet()) == 1) return presentation.written(transmitter.chips());
  throw UsageError(printable(link.line_code().spec) +
                   " has more than two levels, which --as-hex cannot write. Try --group.");
}

ExitStatus encode_side_by_side(const Arguments& arguments) {
  if (arguments.has("samples-out")) throw UsageError("--samples-out holds one signal, so give --line-code one code.");
  if (callers_tap(arguments) != nullptr) throw UsageError("--layers follows one signal, so give --line-code one code.");
  if (arguments.has("explain")) throw UsageError("--explain follows one signal, so give --line-code one code.");
  const LineCodeList list = load_line_codes(arguments.text("line-code"));
  LinkOptions options = parse_link_options(arguments.link_settings(), LinkOptions::bare());
  options.single_burst = true;
  options.files = list.files;
  options.line_code = "none";
  options = with_files_loaded(std::move(options));
  const Link uncoded(options);
  Outputs outputs(arguments, options);
  PlotFile plot(arguments);
  const Bits message = whole_message(required_message(arguments, uncoded), uncoded);

  Transmitter source(uncoded);
  source.begin_burst(0, message);
  if (plot.wanted()) plot.write(side_by_side_figure(source.line_bits(), list.codes, plot.style()));
  if (!arguments.is_on("json") && !arguments.is_on("quiet")) {
    std::cout << render_side_by_side(source.line_bits(), list.codes, Terminal::standard_output());
    return ExitStatus::done;
  }
  for (const Chosen<LineCode>& code : list.codes) {
    options.line_code = code.spec;
    const Link link(options);
    Transmitter transmitter(link);
    transmitter.begin_burst(0, message);
    if (arguments.is_on("json")) {
      encode_to_json(arguments, link, transmitter, outputs);
    } else {
      std::cout << printable(code.spec) << ": " << signal_text(link, transmitter, arguments) << '\n';
    }
  }
  return ExitStatus::done;
}

ExitStatus encode_message(const Arguments& arguments) {
  if (lists_line_codes(arguments.text("line-code"))) return encode_side_by_side(arguments);
  const Presentation presentation(arguments);
  const Link link(single_burst_options(arguments));
  MessageSource source = required_message(arguments, link);
  const MessageForm form = source.form();
  Outputs outputs(arguments, link.options());
  PlotFile plot_file(arguments);
  const bool json = arguments.is_on("json"), plain = !json && !outputs.uses_standard_output();
  const bool shows_layers = plain && wants_layers(arguments);
  const Bits message = whole_message(std::move(source), link);
  const std::string working =
      presentation.explains() ? presentation.written(explain_encoding(link, message).working) : "";

  TransmitterView view(link, form);
  TransmissionPlot plot(plot_file, link);
  Transmitter transmitter(link, plot.transmitter_tap(shows_layers ? view.tap() : callers_tap(arguments)));
  view.add_burst(transmitter.begin_burst(0, message));
  presentation.note_caveat(link, message.size());
  const std::string result =
      plain && !presentation.is_document() ? signal_text(link, transmitter, arguments) + '\n' : "";
  if (json) {
    encode_to_json(arguments, link, transmitter, outputs, working);
  } else if (shows_layers || outputs.wants_samples()) {
    make_samples(transmitter, outputs);
  }
  plot.finish_start(transmitter);
  plot.write();
  if (shows_layers) std::cout << layers_above(result, arguments, [&](view::Page& page) { view.show(page); });
  if (plain && presentation.explains()) std::cout << working << (result.empty() ? "" : "\n");
  std::cout << result;
  return ExitStatus::done;
}

}  // namespace

Command encode_command() {
  return {
      .name = "encode",
      .summary =
          "Runs a message down through the stages that you name. It prints the line code's levels or, without "
          "one, the bits. --json and --samples-out also give the samples. Several line codes, with commas between "
          "them, or all, are drawn side by side.",
      .operand = "text",
      .groups = {message_flags(), link_flags(LinkOptions::bare()), presentation_flags(),
                 FlagGroup{"Output",
                           {samples_out_flag(), plot_flag(), plot_style_flag(), layers_flag(), quiet_flag()}}},
      .examples = {{"The levels of one letter:", "linklab encode --line-code ami --text N"},
                   {"Codes side by side:", "linklab encode --line-code nrzi,hdb3,manchester --bits 1011000001"},
                   {"A textbook CRC, by long division:",
                    "linklab encode --edc crc:generator=10011 --bits 1101011011 --explain"},
                   {"A real link's signal:", "linklab encode --preset uart-115200 --samples-out hi.wav Hi"},
                   {"Save a signal:", "linklab encode --modulation fsk --samples-out hello.f32 Hello"}},
      .run = encode_message,
  };
}

}  // namespace linklab
