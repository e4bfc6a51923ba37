#pragma once

#include <string_view>

#include "linklab/analysis/analysis.hpp"
#include "linklab/analysis/identify.hpp"
#include "linklab/core/word_book.hpp"
#include "linklab/report/json.hpp"

namespace linklab {

// These write their fields into the open object. docs/analysis.md lists them.
void write_analysis_fields(JsonWriter& json, std::string_view spec, const CodeAnalysis& analysis);
void write_word_book_fields(JsonWriter& json, const WordBook& book);
void write_identification_fields(JsonWriter& json, const Identification& found);

// A block code's bits or word as 0s and 1s.
std::string word_text(unsigned word, unsigned width);

// "data", "control" or "forbidden".
std::string_view word_kind(const WordBook::Meaning& meaning);

// The running disparity at which a word is sent: "-", "+", "either", or empty if it never is.
std::string_view word_disparity(const WordBook::Meaning& meaning);

}  // namespace linklab
