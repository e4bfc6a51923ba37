#include "typed_signal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "linklab/core/errors.hpp"
#include "linklab/files/text_file.hpp"
#include "linklab/input/typed.hpp"
#include "linklab/process/log.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

constexpr std::size_t max_piped_bytes = std::size_t{1} << 30;

std::vector<float> typed_levels(std::string_view what, std::string_view text, const Link& link) {
  std::vector<float> levels = parse_code_levels(what, text, link.alphabet());
  const auto undecided = std::ranges::find_if(levels, [&](float level) {
    const auto halves = [&](int one, int next) { return 2 * level == static_cast<float>(one + next); };
    return std::ranges::adjacent_find(levels_of(link.alphabet()), halves) != levels_of(link.alphabet()).end();
  });
  if (undecided != levels.end()) {
    log_warning(fmt::format("chip {} is {} V, halfway between two of the code's levels, which are whole volts",
                            undecided - levels.begin(), *undecided));
  }
  return levels;
}

// With a line code, the bits are its chips.
void push_typed_bits(const Bits& bits, const Link& link, RecordingReceiver& decoder) {
  if (!link.line_code()) return decoder.push_line_bits(bits);
  if (values_per_chip(link.alphabet()) > 1) {
    throw UsageError(fmt::format("{} has {} levels, which bits cannot hold. Give --levels, or leave out --line-code.",
                                 printable(link.line_code().spec),
                                 link.alphabet() == Alphabet::ternary ? "three" : "four"));
  }
  const auto levels = to_levels(bits, link.alphabet());
  decoder.push_levels(std::vector<float>(levels.begin(), levels.end()));
}

// Standard input holds what `encode` prints.
void push_piped_signal(const Link& link, RecordingReceiver& decoder) {
  const std::string text = ::isatty(STDIN_FILENO) ? "" : read_text_file("-", max_piped_bytes);
  if (text.empty()) throw UsageError("no signal. Give --levels, --bits, --hex or --samples, or pipe `encode` in.");
  if (text.starts_with('{') || text.starts_with("━")) {
    throw UsageError("standard input must hold bits or levels alone. Run `encode` without --json and --layers.");
  }
  if (link.line_code()) return decoder.push_levels(typed_levels("standard input", text, link));
  decoder.push_line_bits(parse_bits("standard input", text));
}

}  // namespace

void push_typed_signal(const Arguments& arguments, const Link& link, RecordingReceiver& decoder) {
  for (const char* flag : {"sample-rate", "sample-format", "channel"}) {
    if (arguments.has(flag)) throw UsageError(fmt::format("--{} describes a file of samples. Give --samples.", flag));
  }
  if (const auto text = arguments.find("levels")) return decoder.push_levels(typed_levels("--levels", *text, link));
  if (const auto text = arguments.find("bits")) return push_typed_bits(parse_bits("--bits", *text), link, decoder);
  if (const auto text = arguments.find("hex"))
    return push_typed_bits(to_bits(parse_hex("--hex", *text)), link, decoder);
  if (arguments.caller() != nullptr) throw UsageError("no signal. Give --samples, --levels, --bits or --hex.");
  push_piped_signal(link, decoder);
}

}  // namespace linklab
