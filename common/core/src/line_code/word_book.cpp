#include "linklab/core/word_book.hpp"

#include <algorithm>
#include <bit>
#include <limits>

namespace linklab {

WordBook::WordBook(unsigned word_bits, unsigned word_chips, std::vector<Row> rows)
    : word_bits_(word_bits),
      word_chips_(word_chips),
      rows_(std::move(rows)),
      has_disparity_(std::ranges::any_of(rows_, [](const Row& row) { return row.word != row.word_plus; })),
      meanings_(std::size_t{1} << word_chips) {
  for (std::size_t index = 0; index < rows_.size(); ++index) {
    const Row& row = rows_[index];
    for (const bool plus : {false, true}) {
      Meaning& meaning = meanings_.at(plus ? row.word_plus : row.word);
      meaning.bits = static_cast<std::uint16_t>(row.bits);
      meaning.row = static_cast<std::uint16_t>(index);
      meaning.sent_while.at(plus ? 1 : 0) = true;
      meaning.control = row.control;
    }
  }
  for (unsigned word = 0; word < meanings_.size() && has_disparity_; ++word) {
    const int disparity = 2 * std::popcount(word) - static_cast<int>(word_chips);
    meanings_[word].plus_after = {disparity > 0, disparity >= 0};
  }
  guess_forbidden_words();
}

// Spreads outwards from the data words, one chip at a time.
void WordBook::guess_forbidden_words() {
  constexpr unsigned unknown = std::numeric_limits<unsigned>::max();
  std::vector<unsigned> errors(meanings_.size(), unknown);  // the chips that differ from the nearest data word
  std::vector<unsigned> reached;
  for (unsigned word = 0; word < meanings_.size(); ++word) {
    if (meanings_[word].forbidden() || meanings_[word].control) continue;
    errors[word] = 0;
    reached.push_back(word);
  }
  for (std::size_t visited = 0; visited < reached.size(); ++visited) {
    const unsigned word = reached[visited];
    if (meanings_[word].forbidden()) meanings_[word].bits = meanings_[word ^ errors[word]].bits;
    for (unsigned chip = 0; chip < word_chips_; ++chip) {
      const unsigned next = word ^ 1U << chip, error = errors[word] ^ 1U << chip;
      if (errors[next] == unknown) {
        reached.push_back(next);
        errors[next] = error;
      } else if (std::popcount(error) == std::popcount(errors[next])) {
        errors[next] = std::min(errors[next], error);
      }
    }
  }
}

}  // namespace linklab
