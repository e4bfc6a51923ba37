#include <iostream>

#include "analyze_text.hpp"
#include "commands.hpp"
#include "linklab/cli/outputs.hpp"
#include "linklab/cli/plot.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/input/line_code_list.hpp"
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
      graphviz_->write(Bytes(text.begin(), text.end()));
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
    throw UsageError("analyze needs --line-code, such as miller, or ami,hdb3, or all. `linklab list` shows them.");
  }
  LineCodeList list = load_line_codes(arguments.text("line-code"));
  for (const char* output : {"plot", "diagram"}) refuse_overwriting_tables(arguments, list.files, output);
  std::vector<Chosen<LineCode>> codes = std::move(list.codes);
  const bool has_book = std::ranges::any_of(codes, [](const auto& code) { return code->word_book() != nullptr; });
  if (arguments.is_on("table") && !has_book) {
    throw UsageError(
        "--table needs a block code, such as 4b5b, 8b10b or mbnb:table=FILE. Without it, analyze prints "
        "any code's states.");
  }
  return codes;
}

void print_analyses_as_json(std::span<const AnalysedCode> codes, bool with_tables) {
  for (const auto& [code, analysis] : codes) {
    JsonWriter json(std::cout);
    write_analysis_fields(json.begin_object(), code.spec, analysis);
    if (with_tables && code->word_book() != nullptr) write_word_book_fields(json, *code->word_book());
    json.end_object();
  }
}

ExitStatus analyze_codes(const Arguments& arguments) {
  const double p1 = arguments.real("p1", 0, 1);
  const std::vector<double> frequencies = chosen_frequencies(arguments);
  PlotFile plot(arguments);
  DiagramFile diagram(arguments);
  std::vector<AnalysedCode> codes;
  for (const auto& code : codes_to_analyze(arguments)) codes.push_back({code, analyze(*code, p1, frequencies)});

  diagram.write(codes);
  if (plot.wanted()) plot.write(spectrum_figure(codes));
  if (arguments.is_on("json")) {
    print_analyses_as_json(codes, arguments.is_on("table"));
  } else {
    std::cout << analyses_text(codes, arguments.has("at"), arguments.is_on("table"));
  }
  return ExitStatus::done;
}

}  // namespace

Command analyze_command() {
  return {
      .name = "analyze",
      .summary = "Derives a line code's states, runs, error behaviour and exact spectrum, or compares several codes.",
      .operand = "line-code",
      .groups =
          {FlagGroup{
               "Analysis",
               {{"line-code", "SPEC,...", "The line code, several with commas between them, or all."},
                {"p1", "P", "The chance that a bit is 1.", "0.5"},
                {"at", "F,...", "Give the power density at these frequencies, in bit rates.", "", {}, Flag::list}}},
           FlagGroup{"Output",
                     {{"table", "", "Print a block code's encoding and decoding tables too."},
                      file_flag("plot", "Draw the spectrum, exact and measured, as .svg, .png or .pdf."),
                      file_flag("diagram", "Draw the states as .svg, .png or .pdf, or write Graphviz .dot.")}}},
      .examples = {{"One code, with its state diagram:", "linklab analyze --line-code miller --diagram miller.svg"},
                   {"Compare spectra:", "linklab analyze --line-code nrz,manchester,ami --plot spectra.pdf"},
                   {"A block code's tables:", "linklab analyze --line-code 3b4b --table"}},
      .run = analyze_codes,
  };
}

}  // namespace linklab
