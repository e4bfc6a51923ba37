#include "message.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "bit_strips.hpp"
#include "linklab/report/words.hpp"
#include "linklab/text/text.hpp"

namespace linklab::view {
namespace {

constexpr std::size_t message_lines = 4;

// Each is a valid character or one stray byte. A character that the end of `start` may have cut is left out.
std::vector<std::string> message_characters(std::span<const Bit> start, std::uint64_t total_bits) {
  const Bytes bytes = to_bytes(start);
  const std::string text(bytes.begin(), bytes.end());
  const std::size_t reserve = start.size() < total_bits ? 3 : 0;
  std::vector<std::string> characters;
  for (std::string_view rest = text; rest.size() > reserve; rest.remove_prefix(characters.back().size())) {
    characters.emplace_back(rest.substr(0, first_character(rest).size));
  }
  return characters;
}

bool is_escaped(const std::string& character) { return printable(character) != character; }

// A few damaged bytes do not stop it being text.
bool reads_as_text(std::span<const std::string> characters) {
  const auto odd = std::ranges::count_if(characters, is_escaped);
  return characters.size() < 16 || 3 * static_cast<std::size_t>(odd) < characters.size();
}

Line spaced_hex(std::string_view bytes) {
  return {fmt::format("{:02X}", fmt::join(Bytes(bytes.begin(), bytes.end()), " "))};
}

Line character_cell(const std::string& character) {
  if (character == " ") return {"␣", Ink::faint};
  const Line line(character, is_escaped(character) ? Ink::warning : Ink::strong);
  return line.width() > 0 ? line : Line("◌", Ink::faint).add(line);  // an accent needs something to sit on
}

// `any` then stands for text.
MessageForm settled(MessageForm form, std::uint64_t total_bits, std::span<const std::string> characters) {
  if (total_bits % 8 != 0) return MessageForm::bits;
  return form == MessageForm::any && !reads_as_text(characters) ? MessageForm::bytes : form;
}

// Returns false if it is text, which each end shows in its own way.
bool show_raw_message(Page& page, std::span<const Bit> start, std::uint64_t total_bits, MessageForm form, Need need,
                      std::string_view name = {}) {
  if (total_bits == 0) {
    page.heading(name.empty() ? "Message" : name, {"nothing"}, {}, need);
  } else if (form == MessageForm::bits) {
    page.section(name.empty() ? "Bits" : name, {counted(total_bits, "bit")}, field_strip({start}, total_bits), need);
  } else if (form == MessageForm::bytes) {
    Strip strip{.labels = {""}, .unit = "byte", .total = total_bits / 8, .max_bands = 2, .key_rows = {0, 1}};
    for (const std::uint8_t byte : to_bytes(start)) strip.columns.push_back({.cells = {{fmt::format("{:02X}", byte)}}});
    page.section(name.empty() ? "Bytes" : name, {message_size(total_bits)}, strip, need);
  } else {
    return false;
  }
  return true;
}

}  // namespace

std::uint64_t keep_delivered(const Decoded& decoded, Bits& start) {
  std::uint64_t size = 0;
  for (const Frame& frame : decoded.frames) {
    if (!frame.delivered()) continue;
    append(start, at_most(decoded.payload(frame), shown_message_bits - start.size()));
    size += frame.payload.size();
  }
  return size;
}

void show_sent_message(Page& page, std::span<const Bit> start, std::uint64_t total_bits, MessageForm form) {
  const auto characters = message_characters(start, total_bits);
  if (show_raw_message(page, start, total_bits, settled(form, total_bits, characters), Need::key)) return;
  Strip strip{.labels = {"text", "UTF-8"}, .unit = "byte", .total = total_bits / 8, .max_bands = 2, .key_rows = {0, 1}};
  for (const std::string& character : characters) {
    strip.columns.push_back({.cells = {character_cell(character), spaced_hex(character)}, .count = character.size()});
  }
  const std::string count = start.size() < total_bits ? "" : counted(characters.size(), "character") + " in ";
  page.section("Text", {count + message_size(total_bits)}, strip);
}

void show_received_message(Page& page, std::span<const Bit> start, std::uint64_t total_bits, MessageForm form) {
  // A receiver cannot know that its bytes are text.
  constexpr std::string_view name = "Payload";
  const auto characters = message_characters(start, total_bits);
  if (show_raw_message(page, start, total_bits, settled(form, total_bits, characters), Need::always, name)) return;
  Line text;
  std::vector<Line> lines;
  std::uint64_t shown = 0;
  for (const std::string& character : characters) {
    const Line next(character, is_escaped(character) ? Ink::warning : Ink::strong);
    if (text.width() + next.width() > page.body_width()) {
      if (lines.size() + 1 == message_lines) break;
      lines.push_back(std::exchange(text, {}));
    }
    text.add(next);
    shown += character.size();
  }
  lines.push_back(text);
  page.heading(name, {message_size(total_bits)}, 8 * shown < total_bits ? "first " + counted(shown, "byte") : "");
  for (const Line& line : lines) page.line(line, &line == lines.data() ? Need::always : Need::note);
}

Line message_line(std::span<const Bit> bits, MessageForm form) {
  form = settled(form, bits.size(), message_characters(bits, bits.size()));
  if (form == MessageForm::bits) return {to_bit_string(bits)};
  const Bytes bytes = to_bytes(bits);
  const std::string text(bytes.begin(), bytes.end());
  return form == MessageForm::bytes ? spaced_hex(text) : Line(text);
}

}  // namespace linklab::view
