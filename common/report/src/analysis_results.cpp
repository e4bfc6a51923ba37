#include "linklab/report/analysis_results.hpp"

#include <fmt/format.h>

namespace linklab {

void write_analysis_fields(JsonWriter& json, std::string_view spec, const CodeAnalysis& analysis) {
  json.field("line_code", spec).field("p1", analysis.p1).field("rate", analysis.rate);
  const auto& states = analysis.diagram.states;
  json.key("states").begin_array();
  for (const auto& state : states) json.value(state.label);
  json.end_array().key("state_probabilities").begin_array();
  for (const auto& state : states) json.value(state.probability);
  json.end_array().objects("transitions", analysis.diagram.transitions, [&](const CodeStates::Transition& step) {
    json.field("from", states[step.from].label).field("to", states[step.to].label);
    json.field("input", step.input).field("probability", step.probability);
  });
  json.field("longest_run", analysis.run_in_bits()).key("longest_run_chips");
  analysis.run ? json.value(analysis.run->chips).field("longest_run_input", to_bit_string(analysis.run->input))
               : json.null().key("longest_run_input").null();
  json.field("changes_per_bit", analysis.changes_per_bit).field("bandwidth", analysis.bandwidth);
  json.field("error_detection", analysis.errors.detection);
  json.field("error_multiplication", analysis.errors.multiplication);
  json.field("mean_level", analysis.mean_level).field("polarity_proof", analysis.polarity_proof);
  json.field("power", analysis.power);
  json.objects("psd", analysis.psd, [&](SpectrumPoint at) { json.field("f", at.f).field("density", at.density); });
  json.objects("lines", analysis.lines, [&](SpectralLine line) { json.field("f", line.f).field("power", line.power); });
}

void write_word_book_fields(JsonWriter& json, const WordBook& book) {
  const unsigned m = book.word_bits(), n = book.word_chips();
  json.objects("encoding", book.rows(), [&](const WordBook::Row& row) {
    json.field("bits", row.control ? std::nullopt : std::optional(word_text(row.bits, m)));
    json.field("word", word_text(row.word, n));
    if (book.has_disparity()) json.field("word_plus", word_text(row.word_plus, n));
    if (!row.name.empty()) json.field("name", row.name);
  });
  json.key("decoding").begin_array();
  for (unsigned word = 0; word < 1U << n; ++word) {
    const WordBook::Meaning& meaning = book.meaning_of(word);
    json.begin_object().field("word", word_text(word, n)).field("bits", word_text(meaning.bits, m));
    json.field("kind", word_kind(meaning));
    if (book.has_disparity() && !meaning.forbidden()) json.field("disparity", word_disparity(meaning));
    json.end_object();
  }
  json.end_array();
}

void write_identification_fields(JsonWriter& json, const Identification& found) {
  json.field("line_code", found.line_code).field("exact", !found.difference).field("bits", to_bit_string(found.bits));
  if (!found.difference) return;
  const Identification::Difference& difference = *found.difference;
  json.field("first_difference", difference.chip).array("expected", difference.expected);
  if (difference.violation) json.field("violation", *difference.violation).field("rule", difference.rule);
  json.field("explanation", difference.explanation);
}

std::string word_text(unsigned word, unsigned width) { return fmt::format("{:0{}b}", word, width); }

std::string_view word_kind(const WordBook::Meaning& meaning) {
  if (meaning.forbidden()) return "forbidden";
  return meaning.control ? "control" : "data";
}

std::string_view word_disparity(const WordBook::Meaning& meaning) {
  if (meaning.sent_while[0]) return meaning.sent_while[1] ? "either" : "-";
  return meaning.sent_while[1] ? "+" : "";
}

}  // namespace linklab
