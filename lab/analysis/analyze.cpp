#include <iostream>

#include "analyze_text.hpp"
#include "commands.hpp"
#include "edc_report.hpp"
#include "limits_report.hpp"
#include "linklab/cli/caller.hpp"
#include "linklab/cli/outputs.hpp"
#include "linklab/cli/plot.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/input/line_code_list.hpp"
#include "linklab/input/link_files.hpp"
#include "linklab/report/analysis_results.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

// The file of --diagram: a picture, or Graphviz text.
class DiagramFile {
 public:
  explicit DiagramFile(const Arguments& arguments) {
    const std::string path = arguments.find("diagram").value_or("");
    if (lower_case(path).ends_with(".dot")) {
      for (const char* other : {"config", "plot"}) refuse_same_file(arguments, other, "diagram");
      graphviz_.emplace(path);
      return;
    }
    try {
      if (arguments.has("diagram")) figure::format_of("--diagram", path);
    } catch (const UsageError&) {
      throw UsageError("--diagram must end in .svg, .png, .pdf or .dot, and " + in_quotes(path) + " does not");
    }
    picture_.emplace(arguments, "diagram");
  }

  void write(std::span<const AnalysedCode> codes) {
    if (graphviz_) {
      std::string text;
      for (const AnalysedCode& analysed : codes) text += figure::to_graphviz(state_diagram_of(analysed));
      graphviz_->write(bytes_of_text(text));
      graphviz_->commit();
    } else if (picture_ && picture_->wanted()) {
      figure::Figure drawn;
      for (const AnalysedCode& analysed : codes) drawn.add(state_picture(analysed));
      picture_->write(drawn);
    }
  }

 private:
  std::optional<OutputFile> graphviz_;
  std::optional<PlotFile> picture_;
};

std::vector<double> chosen_frequencies(const Arguments& arguments) {
  std::vector<double> frequencies;
  if (!arguments.has("at")) return frequencies;
  for (const std::string_view f : split(arguments.text("at"), ',')) {
    frequencies.push_back(parse_real("--at", trimmed(f), -1e6, 1e6));
  }
  return frequencies;
}

std::vector<Chosen<LineCode>> codes_to_analyze(const Arguments& arguments) {
  if (!arguments.has("line-code")) {
    for (const char* flag : {"plot", "diagram", "at"}) {
      if (arguments.has(flag))
        throw UsageError(std::string("--") + flag + " describes a line code. Give --line-code too.");
    }
    if (!arguments.link_settings().empty() || arguments.has("bandwidth-hz") || arguments.has("snr")) return {};
    throw UsageError(
        "analyze needs --line-code, such as miller, or ami,hdb3, or all; or --edc, such as hamming:r=3. `linklab list` "
        "shows them.");
  }
  LineCodeList list = load_line_codes(arguments.text("line-code"));
  for (const char* output : {"plot", "diagram"}) refuse_overwriting_tables(arguments, list.files, output);
  std::vector<Chosen<LineCode>> codes = std::move(list.codes);
  const bool has_book = std::ranges::any_of(codes, [](const auto& code) { return code->word_book() != nullptr; });
  if (arguments.is_on("table") && !has_book && !arguments.has("edc")) {
    throw UsageError(
        "--table needs a block code, such as 4b5b, 8b10b or mbnb:table=FILE. Without it, analyze prints "
        "any code's states.");
  }
  return codes;
}

Link link_with(const Arguments& arguments, const std::string& line_code) {
  return Link(with_files_loaded(
      parse_link_options(overlay(arguments.link_settings(), {{"line-code", line_code}}), LinkOptions::bare())));
}

Chosen<PulseShape> chosen_pulse(const Arguments& arguments) {
  const Link link(parse_link_options({{"pulse", arguments.find("pulse").value_or("rect")}}, LinkOptions::bare()));
  const auto& pulse = link.modulation()->carriers().pulse;
  return pulse ? Chosen<PulseShape>{link.options().pulse, pulse} : Chosen<PulseShape>();
}

std::optional<EdcAnalysis> analyze_error_control(const Link& link, const Arguments& arguments) {
  if (link.options().edc == "none" && !arguments.has("data-bits")) return std::nullopt;
  const std::size_t data_bits =
      arguments.has("data-bits") ? arguments.whole("data-bits", 1, EdcAnalysis::max_data_bits) : usual_data_bits(link);
  return analyze_edc(link, data_bits,
                     arguments.has("flip-rate") ? std::optional(arguments.real("flip-rate", 0, 1)) : std::nullopt);
}

// One object for each line code, or one for a link without any.
void print_as_json(std::span<const AnalysedCode> codes, const std::optional<EdcAnalysis>& edc,
                   const Arguments& arguments) {
  for (std::size_t i = 0; i < std::max<std::size_t>(codes.size(), 1); ++i) {
    const Link link = link_with(arguments, codes.empty() ? "none" : codes[i].code.spec);
    const LimitsReport limits(link, arguments);
    JsonWriter json(json_stream(arguments));
    json.begin_object();
    if (!codes.empty()) write_analysis_fields(json, codes[i].code.spec, codes[i].analysis);
    if (!codes.empty() && arguments.is_on("table") && codes[i].code->word_book() != nullptr)
      write_word_book_fields(json, *codes[i].code->word_book());
    if (edc) write_edc_fields(json, link, *edc);
    limits.write_fields(json);
    json.end_object();
  }
}

void print_as_text(std::span<const AnalysedCode> codes, const std::optional<EdcAnalysis>& edc,
                   const Arguments& arguments) {
  const Link link = link_with(arguments, codes.empty() ? "none" : codes[0].code.spec);
  std::vector<std::string> parts;
  if (!codes.empty()) parts.push_back(analyses_text(codes, arguments.has("at"), arguments.is_on("table")));
  if (edc) parts.push_back(edc_text(link, *edc, arguments.is_on("table")));
  if (codes.size() <= 1) parts.push_back(LimitsReport(link, arguments).text());
  for (const std::string& part : parts) std::cout << (&part == parts.data() ? "" : "\n") << part;
}

FlagGroup limit_flags() {
  FlagGroup group{"The link's limits", {}};
  for (const Flag& flag : link_flags(LinkOptions::bare()).flags) {
    if (flag.name == "modulation" || flag.name == "pulse" || flag.name == "symbol-rate") group.flags.push_back(flag);
  }
  group.flags.push_back({"bandwidth-hz", "HZ", "A band, for Nyquist's and Shannon's highest bit rates."});
  group.flags.push_back({"snr", "DB", "The signal's power over that of the noise within the band."});
  return group;
}

ExitStatus analyze_codes(const Arguments& arguments) {
  const double p1 = arguments.real("p1", 0, 1);
  const std::vector<double> frequencies = chosen_frequencies(arguments);
  PlotFile plot(arguments);
  DiagramFile diagram(arguments);
  std::vector<AnalysedCode> codes;
  const Chosen<PulseShape> pulse = chosen_pulse(arguments);
  for (const auto& code : codes_to_analyze(arguments))
    codes.push_back({code, analyze(*code, p1, frequencies, pulse.scheme), pulse});
  const auto edc = analyze_error_control(link_with(arguments, "none"), arguments);

  diagram.write(codes);
  if (plot.wanted()) plot.write(spectrum_figure(codes));
  arguments.is_on("json") ? print_as_json(codes, edc, arguments) : print_as_text(codes, edc, arguments);
  return ExitStatus::done;
}

}  // namespace

Command analyze_command() {
  return {
      .name = "analyze",
      .summary =
          "Derives a line code's states and spectrum, an error-control code's distance, and a link's limits. "
          "A line code also gets its runs and its error behaviour, and several are compared. "
          "--edc also gives weights and matrices. The limits are Nyquist's and Shannon's.",
      .operand = "line-code",
      .groups =
          {FlagGroup{
               "Analysis",
               {{"line-code", "SPEC,...", "The line code, several with commas between them, or all."},
                {"p1", "P", "The chance that a bit is 1.", "0.5"},
                {"at", "F,...", "Give the power density at these frequencies, in bit rates.", "", {}, Flag::list}}},
           FlagGroup{
               "Error control",
               {{"edc", "SPEC", "A detector, correctors, or both."},
                {"data-bits", "N", "The length of the data. By default, one codeword of a block code, or else 16."},
                {"flip-rate", "P", "Give the chance of an undetected error, if each bit flips with this chance."}}},
           limit_flags(),
           FlagGroup{
               "Output",
               {{"table", "", "Print a block code's encoding and decoding tables, or the larger tables of --edc."},
                file_flag("plot", "Draw the spectrum, exact and measured, as .svg, .png or .pdf."),
                file_flag("diagram", "Draw the states as .svg, .png or .pdf, or write Graphviz .dot.")}}},
      .examples = {{"One code, with its state diagram:", "linklab analyze --line-code miller --diagram miller.svg"},
                   {"Compare spectra:", "linklab analyze --line-code nrz,manchester,ami --plot spectra.pdf"},
                   {"A narrower pulse:", "linklab analyze --line-code nrz --pulse rrc:rolloff=0.25"},
                   {"A block code's tables:", "linklab analyze --line-code 3b4b --table"},
                   {"A CRC on an Ethernet frame:", "linklab analyze --edc crc32 --data-bits 12112"},
                   {"A telephone line's limits:", "linklab analyze --bandwidth-hz 3000 --snr 30"}},
      .run = analyze_codes,
  };
}

}  // namespace linklab
