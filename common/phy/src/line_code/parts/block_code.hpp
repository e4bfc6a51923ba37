#pragma once

#include <memory>
#include <vector>

#include "linklab/core/parameters.hpp"
#include "linklab/core/word_book.hpp"

namespace linklab {

// The parameters that every block code takes: its levels, and word alignment.
std::vector<Parameter> block_code_parameters();

enum class WordOrder : std::uint8_t {
  as_given,
  low_nibble_first,
  // Ethernet's packets over 8b/10b. Bits come lowest first, K27.7 stands for the first byte, and K29.7 ends them.
  packets,
};

// One coder serves every table.
std::unique_ptr<LineCode> make_block_code(WordBook book, const Args& args, WordOrder order = WordOrder::as_given);

}  // namespace linklab
