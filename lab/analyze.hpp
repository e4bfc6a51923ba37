#pragma once

#include <span>
#include <string>

#include "linklab/analysis/analysis.hpp"
#include "linklab/core/registry.hpp"
#include "linklab/figure/state_diagram.hpp"

// What `linklab analyze` prints and draws.
namespace linklab {

struct AnalysedCode {
  Chosen<LineCode> code;
  CodeAnalysis analysis;
};

// These return whole lines.
std::string describe_code(const AnalysedCode& analysed);
std::string compare_codes(std::span<const AnalysedCode> codes);
std::string density_table(std::span<const AnalysedCode> codes);
std::string word_tables(const std::string& spec, const WordBook& book);

figure::Figure spectrum_figure(std::span<const AnalysedCode> codes);
figure::StateDiagram state_diagram_of(const AnalysedCode& analysed);
figure::Panel state_picture(const AnalysedCode& analysed);  // a crowded one has shorter labels

}  // namespace linklab
