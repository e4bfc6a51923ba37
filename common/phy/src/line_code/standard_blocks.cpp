#include <fmt/format.h>

#include <array>
#include <bit>

#include "linklab/core/registry.hpp"
#include "linklab/core/word_book.hpp"
#include "parts/block_code.hpp"

namespace linklab {
namespace {

// The two halves of 8b/10b, as they are sent while the disparity is negative.
constexpr std::array<unsigned, 32> six_chips = {
    0b100111, 0b011101, 0b101101, 0b110001, 0b110101, 0b101001, 0b011001, 0b111000, 0b111001, 0b100101, 0b010101,
    0b110100, 0b001101, 0b101100, 0b011100, 0b010111, 0b011011, 0b100011, 0b010011, 0b110010, 0b001011, 0b101010,
    0b011010, 0b111010, 0b110011, 0b100110, 0b010110, 0b110110, 0b001110, 0b101110, 0b011110, 0b101011};
constexpr std::array<unsigned, 8> four_chips = {0b1011, 0b1001, 0b0101, 0b1100, 0b1101, 0b1010, 0b0110, 0b1110};

bool is_balanced(unsigned word, int chips) { return 2 * std::popcount(word) == chips; }

// An unbalanced word is inverted while the disparity is positive. So are 111000 and 1100, to keep runs short.
unsigned sub_block(unsigned word, int chips, bool plus) {
  const bool has_twin = !is_balanced(word, chips) || word == (chips == 6 ? 0b111000U : 0b1100U);
  return plus && has_twin ? word ^ ((1U << chips) - 1) : word;
}

unsigned ten_chips(unsigned byte, bool plus, bool control) {
  const unsigned six = sub_block(control && (byte & 31) == 28 ? 0b001111 : six_chips.at(byte & 31), 6, plus);
  plus = plus != !is_balanced(six, 6);
  // The usual x.7 would make a run of five after these endings.
  const bool other_seven = byte >> 5 == 7 && (control || (six & 3) == (plus ? 0U : 3U));
  const unsigned four = other_seven ? 0b0111 : four_chips.at(byte >> 5);
  return six << 4 | sub_block(four, 4, plus);
}

WordBook book_8b10b() {
  std::vector<WordBook::Row> rows;
  const auto name = [](char kind, unsigned byte) { return fmt::format("{}{}.{}", kind, byte & 31, byte >> 5); };
  for (unsigned byte = 0; byte < 256; ++byte) {
    rows.push_back({byte, ten_chips(byte, false, false), ten_chips(byte, true, false), name('D', byte)});
  }
  for (const unsigned byte : {0x1CU, 0x3CU, 0x5CU, 0x7CU, 0x9CU, 0xBCU, 0xDCU, 0xFCU, 0xF7U, 0xFBU, 0xFDU, 0xFEU}) {
    const unsigned word = ten_chips(byte, false, true);
    rows.push_back({byte, word, word ^ 0x3FF, name('K', byte), true});
  }
  return {8, 10, rows};
}

WordBook half_of_8b10b(std::span<const unsigned> words, int chips) {
  std::vector<WordBook::Row> rows;
  for (unsigned bits = 0; bits < words.size(); ++bits)
    rows.push_back({bits, words[bits], sub_block(words[bits], chips, true)});
  return {static_cast<unsigned>(chips - 1), static_cast<unsigned>(chips), rows};
}

WordBook book_4b5b() {
  constexpr std::array<unsigned, 16> data = {0b11110, 0b01001, 0b10100, 0b10101, 0b01010, 0b01011, 0b01110, 0b01111,
                                             0b10010, 0b10011, 0b10110, 0b10111, 0b11010, 0b11011, 0b11100, 0b11101};
  constexpr std::array<std::pair<const char*, unsigned>, 6> controls = {
      {{"I", 0b11111}, {"J", 0b11000}, {"K", 0b10001}, {"T", 0b01101}, {"R", 0b00111}, {"H", 0b00100}}};
  std::vector<WordBook::Row> rows;
  for (unsigned bits = 0; bits < data.size(); ++bits) rows.push_back({bits, data.at(bits), data.at(bits)});
  for (const auto& [name, word] : controls) rows.push_back({0, word, word, name, true});
  return {4, 5, rows};
}

WordBook book_1b2b() { return {1, 2, {{0, 0b01, 0b01}, {1, 0b10, 0b10}}}; }

}  // namespace

void add_standard_blocks(Registry& registry) {
  const auto add = [&](LineCodeScheme scheme, auto book) {
    const bool has_order = !scheme.parameters.empty();
    append(scheme.parameters, block_code_parameters());
    scheme.make = [=](const Args& args) {
      if (args.surroundings().packets && args.name() == "8b10b")
        return make_block_code(book(), args, WordOrder::packets);
      return make_block_code(
          book(), args, has_order && args.text("nibble") == "low" ? WordOrder::low_nibble_first : WordOrder::as_given);
    };
    registry.add(std::move(scheme));
  };
  add({.name = "1b2b",
       .summary = "0 is 01 and 1 is 10. The words 00 and 11 are violations, and decode as 0 and 1.",
       .examples = {{"1b2b", "0110", "-++-+--+"}}},
      book_1b2b);
  add({.name = "3b4b",
       .aliases = {"3b/4b"},
       .summary = "The shorter half of 8b/10b: three bits become four chips, which keep the running disparity.",
       .examples = {{"3b4b", "000 000", "+-++-+--"}}},
      [] { return half_of_8b10b(four_chips, 4); });
  add({.name = "4b5b",
       .aliases = {"4b/5b"},
       .summary = "Each nibble, the low one first, becomes five chips with no more than three 0s in a row.",
       .parameters = {convention(choice_parameter("nibble", "low", {"low", "high"},
                                                  "Which half of a byte goes first. Alignment finds words, not bytes, "
                                                  "so after a slip `low` may pair the nibbles wrongly."))},
       .examples = {{"4b5b", "0001 0000", "++++--+--+"},
                    {"4b5b:nibble=high", "0001 0000", "-+--+++++-"},
                    {"4b5b+mlt3", "01001000", "+++000--00"}}},
      book_4b5b);
  add({.name = "5b6b",
       .aliases = {"5b/6b"},
       .summary = "The longer half of 8b/10b: five bits become six chips, which keep the running disparity.",
       .examples = {{"5b6b", "00000 00000", "+--+++-++---"}}},
      [] { return half_of_8b10b(six_chips, 6); });
  add({.name = "8b10b",
       .aliases = {"8b/10b"},
       .summary = "Each byte becomes ten chips, with no DC and no run longer than five, as in IEEE 802.3.",
       .examples = {{"8b10b", "00000000 00000011", "+--+++-+--++---++-++"},
                    {"8b10b:align=true", "01001010", "-+-+-+-+-+"}}},
      book_8b10b);
}

}  // namespace linklab
