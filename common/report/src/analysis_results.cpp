#include "linklab/report/analysis_results.hpp"
#include "linklab/core/word_book.hpp"

namespace linklab {
namespace {

void write_diagram_fields(JsonWriter& json, const CodeStates& diagram) {
  json.key("states").begin_array();
  for (const auto& state : diagram.states) json.value(state.label);
  json.end_array().key("state_probabilities").begin_array();
  for (const auto& state : diagram.states) json.value(state.probability);
  json.end_array().key("transitions").begin_array();
  for (const auto& transition : diagram.transitions) {
    json.begin_object().field("from", diagram.states[transition.from].label);
    json.field("to", diagram.states[transition.to].label).field("input", transition.input);
    json.field("probability", transition.probability).end_object();
  }
  json.end_array();
}

void write_run_fields(JsonWriter& json, const CodeAnalysis& analysis) {
  if (!analysis.run) {
    json.key("longest_run").null().key("longest_run_chips").null().key("longest_run_input").null();
    return;
  }
  json.field("longest_run", analysis.run_in_bits().value_or(0)).field("longest_run_chips", analysis.run->chips);
  json.field("longest_run_input", to_bit_string(analysis.run->input));
}

}  // namespace

void write_analysis_fields(JsonWriter& json, std::string_view spec, const CodeAnalysis& analysis) {
  json.field("line_code", spec).field("p1", analysis.p1).field("rate", analysis.rate);
  write_diagram_fields(json, analysis.diagram);
  write_run_fields(json, analysis);
  json.field("changes_per_bit", analysis.changes_per_bit).field("bandwidth", analysis.bandwidth);
  json.field("error_detection", analysis.errors.detection);
  json.field("error_multiplication", analysis.errors.multiplication);
  json.field("mean_level", analysis.mean_level).field("polarity_proof", analysis.polarity_proof);
  json.field("power", analysis.power).key("psd").begin_array();
  for (const auto& [f, density] : analysis.psd)
    json.begin_object().field("f", f).field("density", density).end_object();
  json.end_array().key("lines").begin_array();
  for (const auto& [f, power] : analysis.lines) json.begin_object().field("f", f).field("power", power).end_object();
  json.end_array();
}

void write_word_book_fields(JsonWriter& json, const WordBook& book) {
  const unsigned m = book.word_bits(), n = book.word_chips();
  json.key("encoding").begin_array();
  for (const WordBook::Row& row : book.rows()) {
    json.begin_object().key("bits");
    row.control ? json.null() : json.value(word_text(row.bits, m));
    json.field("word", word_text(row.word, n));
    if (book.has_disparity()) json.field("word_plus", word_text(row.word_plus, n));
    if (!row.name.empty()) json.field("name", row.name);
    json.end_object();
  }
  json.end_array().key("decoding").begin_array();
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

std::string word_text(unsigned word, unsigned width) {
  Bits bits;
  append_word(bits, word, width);
  return to_bit_string(bits);
}

std::string_view word_kind(const WordBook::Meaning& meaning) {
  if (meaning.forbidden()) return "forbidden";
  return meaning.control ? "control" : "data";
}

std::string_view word_disparity(const WordBook::Meaning& meaning) {
  if (meaning.sent_while[0]) return meaning.sent_while[1] ? "either" : "-";
  return meaning.sent_while[1] ? "+" : "";
}

}  // namespace linklab
