#include "rare/group_reader.hpp"

#include <numeric>

#include "linklab/core/errors.hpp"
#include "linklab/core/word_book.hpp"

namespace linklab {
namespace {

// So many bits in, so many values out, whatever the bits and whatever went before.
struct Ratio {
  std::size_t in = 1, out = 1;
};

Ratio line_unit(const Link& link) {
  if (!link.line_code()) return {};
  const CodeTable& table = link.line_code()->table();
  if (table.word_bits() == 1 && table.error_rate()) return {1, table.at(0, 0).values.size()};
  const WordBook* book = link.line_code()->word_book();
  // A plain block code is back at its start after every two words.
  bool returns = book != nullptr && !book->has_disparity() && !link.line_code()->can_slip();
  for (unsigned word = 0; returns && word < 1U << table.word_bits(); ++word) {
    for (const unsigned second : {0U, 1U}) returns = returns && table.at(table.at(0, word).next, second).next == 0;
  }
  if (!returns)
    throw UsageError("the decoder of " + link.line_code().spec + " has memory, so its errors have no bounded cause");
  // The second code's chips, and any memory that it has, are not in the book.
  if (builtin_registry().split_specs("line-code", link.line_code().spec, '+').size() > 1)
    throw UsageError("it takes one line code, not two in series");
  const std::size_t words = table.states() == 1 ? 1 : 2;
  return {words * book->word_bits(), words * book->word_chips()};
}

Ratio corrector_unit(const Link& link) {
  if (link.correctors().empty()) return {};
  const auto codeword = link.correctors().front()->single_error_codeword();
  if (link.correctors().size() > 1 || !codeword || codeword->coded_bits > 256 || link.corrects_inside()) {
    throw UsageError("it takes at most one corrector, a Hamming code of up to 256 bits, outside the frames");
  }
  return {codeword->data_bits, codeword->coded_bits};
}

}  // namespace

CellLayout CellLayout::of(const Link& link) {
  const Ratio line = line_unit(link), corrector = corrector_unit(link);
  const std::size_t width = link.modulation()->constellation().bits_per_symbol;
  CellLayout layout;
  layout.cell_coded_bits = std::lcm(corrector.out, line.in * width / std::gcd(line.out, width));
  layout.cell_bits = layout.cell_coded_bits / corrector.out * corrector.in;
  const std::size_t cell_symbols = layout.cell_coded_bits / line.in * line.out / width;

  const auto& code = link.line_code();
  layout.through_line_code = code && line.out > 1 && code->word_book() == nullptr && code->table().states() == 1;
  if (layout.through_line_code) layout.group_symbols = std::lcm(line.out, width) / width;
  if (link.modulation()->looks_back()) {
    // Each decision shares a symbol with the next, so a whole cell is one group.
    const std::size_t most = link.correctors().empty() ? 16 : 8;
    if (cell_symbols > most) {
      throw UsageError(link.modulation().spec + " ties its symbols together, and this link's words span more than " +
                       std::to_string(most) + " of them");
    }
    layout.lead = 1;
    layout.group_symbols = cell_symbols;
  }
  layout.cell_groups = cell_symbols / layout.group_symbols;
  return layout;
}

GroupReader::GroupReader(const Link& link, const CellLayout& layout, bool opening)
    : mapper_(link.modulation()->mapper()),
      line_decoder_(layout.through_line_code ? link.line_code()->decoder() : nullptr),
      opening_(opening),
      lead_(opening ? 0 : layout.lead),
      symbol_dimensions_(link.modulation()->constellation().dimensions),
      dimensions_((lead_ + layout.group_symbols) * symbol_dimensions_),
      lead_values_(lead_ * link.modulation()->constellation().bits_per_symbol),
      values_(layout.group_symbols * link.modulation()->constellation().bits_per_symbol) {}

std::span<const GroupReader::Decision> GroupReader::read(std::span<const float> points) {
  const std::size_t groups = points.size() / dimensions_;
  soft_.clear();
  for (const std::size_t piece = opening_ ? dimensions_ : points.size(); !points.empty();
       points = points.subspan(piece)) {
    mapper_->restart();
    mapper_->metrics(points.first(piece), soft_);
  }
  for (std::size_t group = 0; group < groups && lead_values_ > 0; ++group) {
    std::copy_n(&soft_[group * (lead_values_ + values_) + lead_values_], values_, &soft_[group * values_]);
  }
  soft_.resize(groups * values_);
  if (line_decoder_) {
    decoded_.clear();
    marks_.clear();
    line_decoder_->push(soft_, decoded_, marks_);
  }
  bits_.clear();
  append_hard(bits_, line_decoder_ ? decoded_ : soft_);

  decisions_.resize(groups);
  const std::size_t size = groups == 0 ? 0 : bits_.size() / groups;
  for (std::size_t group = 0; group < groups; ++group)
    decisions_[group] = to_word(std::span(bits_).subspan(group * size, size));
  return decisions_;
}

}  // namespace linklab
