#include "linklab/analysis/identify.hpp"

#include <fmt/format.h>

#include <iostream>

#include "commands.hpp"
#include "linklab/cli/caller.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/input/line_code_list.hpp"
#include "linklab/input/typed.hpp"
#include "linklab/link/link.hpp"
#include "linklab/process/terminal.hpp"
#include "linklab/report/analysis_results.hpp"
#include "linklab/terminal/columns.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

void print_matches(const std::vector<Identification>& matches, bool with_bits) {
  std::size_t width = 0;
  for (const Identification& match : matches) width = std::max(width, printable(match.line_code).size());
  for (const Identification& match : matches) {
    const std::string spec = printable(match.line_code);
    std::cout << (with_bits ? fmt::format("{:<{}}  {}", spec, width, to_bit_string(match.bits)) : spec) << '\n';
  }
}

// Shows the chips round the first difference, as many as fit.
void print_miss(const std::string& spec, const Identification::Difference& difference, std::span<const int> levels) {
  const auto is_outer = [](int level) { return std::abs(level) > 1; };
  const bool has_four = std::ranges::any_of(levels, is_outer) || std::ranges::any_of(difference.expected, is_outer);
  const std::size_t columns = has_four ? 3 : 1, width = Terminal::standard_output().width,
                    room = (width - 16) / columns;
  const std::size_t from = difference.chip < room ? 0 : difference.chip - room / 2;
  const auto shown = [&](std::span<const int> all) {
    const std::string part =
        level_text(at_most(all.subspan(from), room), has_four ? Alphabet::quaternary : Alphabet::ternary);
    return (from > 0 ? "..." : "") + part + (from + room < all.size() ? "..." : "");
  };
  std::cout << fmt::format("No exact match. The nearest is {}.\n\ngiven     {}\nexpected  {}\n{:>{}}\n",
                           printable(spec), shown(levels), shown(difference.expected), '^',
                           (difference.chip - from) * columns + (from > 0 ? 14 : 11))
            << paragraph(difference.explanation, 0, width);
}

std::vector<Identification> identify_among(const Arguments& arguments, std::span<const int> levels) {
  std::optional<Bits> bits;
  if (arguments.has("bits")) bits = parse_bits("--bits", arguments.text("bits"));
  const Registry& registry = builtin_registry();
  if (!arguments.has("line-code")) return identify_among_all(registry, levels, bits);
  const LineCodeList list = load_line_codes(arguments.text("line-code"));
  std::vector<std::string> specs;
  for (const auto& code : list.codes) specs.push_back(code.spec);
  return identify(registry, specs, levels, bits, list.files);
}

ExitStatus identify_levels(const Arguments& arguments) {
  const std::vector<int> levels = nearest_levels(parse_levels("--levels", arguments.find("levels").value_or("")));
  if (levels.empty()) throw UsageError("identify needs --levels, such as --levels +0-+ or --levels \"1 0 -1 1\"");
  // Each level takes some kilobytes. A command line is too short for that to matter, but an array is not.
  constexpr std::size_t max_levels_of_a_caller = 65536;
  if (arguments.caller() != nullptr && levels.size() > max_levels_of_a_caller) {
    throw OptionError("levels",
                      fmt::format("--levels takes at most {} levels, one for each chip; a few hundred are enough",
                                  max_levels_of_a_caller));
  }
  const std::vector<Identification> found = identify_among(arguments, levels);
  const std::optional<Identification::Difference>& difference = found.at(0).difference;
  if (arguments.is_on("json")) {
    for (const Identification& one : found) {
      JsonWriter json(json_stream(arguments));
      write_identification_fields(json.begin_object(), one);
      json.end_object();
    }
  } else if (difference) {
    print_miss(found[0].line_code, *difference, levels);
  } else {
    print_matches(found, !arguments.has("bits"));
  }
  return difference ? ExitStatus::damaged : ExitStatus::done;
}

}  // namespace

Command identify_command() {
  return {
      .name = "identify",
      .summary =
          "Names every line code and convention that turns the bits into the levels. If none does, it explains where "
          "the nearest differs, and exits with 1.",
      .groups = {FlagGroup{
          "Signal",
          {{"levels", "LEVELS", "The levels, such as +0-+ or \"1 0 -1 1\"."},
           {"bits", "BITS", "The bits. Without them, it lists the codes that allow the levels, and what each reads."},
           {"line-code", "SPEC,...", "Try only these codes, with each convention that the spec leaves open."}}}},
      .examples = {{"Which code is this?", "linklab identify --bits 0110 --levels 0+-0"},
                   {"Mark an answer:", "linklab identify --line-code hdb3 --bits 1011000000 --levels +0-++00+00"},
                   {"What could these levels mean?", "linklab identify --levels 0110011100011110"}},
      .run = identify_levels,
  };
}

}  // namespace linklab
