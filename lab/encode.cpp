#include <fmt/format.h>

#include <iostream>

#include "commands.hpp"
#include "inputs.hpp"
#include "linklab/console/json.hpp"
#include "linklab/console/outputs.hpp"
#include "linklab/console/transmitter_view.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/link/transmitter.hpp"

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
    outputs.write_samples(samples);
    if (listing == nullptr) continue;
    listing->values(samples);
    flush_results();
  }
  outputs.commit();
}

void encode_to_json(const Arguments& arguments, const Link& link, Transmitter& transmitter, Outputs& outputs) {
  const bool lists_samples = arguments.has("modulation") || arguments.has("samples-per-symbol");
  if (!lists_samples && outputs.wants_samples()) make_samples(transmitter, outputs);

  JsonWriter json(std::cout);
  json.begin_object().field("bits", to_bit_string(transmitter.line_bits()));
  if (link.line_code()) json.array("levels", to_levels(transmitter.chips(), link.alphabet()));
  if (lists_samples) {
    make_samples(transmitter, outputs, &json.key("samples").begin_array());
    json.end_array();
  }
  json.end_object();
}

std::string signal_text(const Link& link, const Transmitter& transmitter) {
  if (!link.line_code()) return to_bit_string(transmitter.line_bits());
  return fmt::format("{}", fmt::join(to_levels(transmitter.chips(), link.alphabet()), " "));
}

ExitStatus encode_message(const Arguments& arguments) {
  const Link link = single_burst_link(arguments);
  MessageSource source = required_message(arguments, link);
  Outputs outputs(arguments, link.options());
  const bool json = arguments.is_on("json"), plain = !json && !outputs.uses_standard_output();
  const bool shows_layers = plain && wants_layers(arguments);

  TransmitterView view(link);
  Transmitter transmitter(link, shows_layers ? view.tap() : nullptr);
  view.add_burst(transmitter.begin_burst(0, whole_message(std::move(source), link)));
  if (json) {
    encode_to_json(arguments, link, transmitter, outputs);
    return ExitStatus::done;
  }
  if (shows_layers || outputs.wants_samples()) make_samples(transmitter, outputs);
  if (shows_layers) std::cout << view.render(Terminal::standard_output()) << '\n';
  if (plain) std::cout << signal_text(link, transmitter) << '\n';
  return ExitStatus::done;
}

}  // namespace

Command encode_command() {
  return {
      .name = "encode",
      .summary =
          "Runs a message down through the stages that you name. It prints the line code's levels or, without "
          "one, the bits. --json and --samples-out also give the samples.",
      .operand = "text",
      .groups = {message_flags(), link_flags(LinkOptions::bare()),
                 FlagGroup{"Output", {samples_out_flag(), layers_flag(), quiet_flag()}}},
      .examples = {{"The levels of one letter:", "linklab encode --line-code ami --text N"},
                   {"A textbook CRC:", "linklab encode --edc crc:generator=10011 --bits 1101011011"},
                   {"Save a signal:", "linklab encode --modulation fsk --samples-out hello.f32 Hello"}},
      .run = encode_message,
  };
}

}  // namespace linklab
