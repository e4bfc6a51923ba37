#pragma once

#include <span>
#include <string>

#include "linklab/core/word_book.hpp"
#include "linklab/report/line_code_figures.hpp"

// What `linklab analyze` prints.
namespace linklab {

// These return whole lines.
std::string describe_code(const AnalysedCode& analysed);
std::string compare_codes(std::span<const AnalysedCode> codes);
std::string density_table(std::span<const AnalysedCode> codes);
std::string word_tables(const std::string& spec, const WordBook& book);

}  // namespace linklab
