#include "bit_strips.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "linklab/process/terminal.hpp"
#include "linklab/report/words.hpp"

namespace linklab::view {
namespace {

std::string_view name_of(Role role, const InkedBits& bits) {
  return role == Role::flag ? bits.flag_name : role_name(role);
}

Brace role_brace(Role role, const InkedBits& bits) {
  if (role == Role::unknown) return {};
  return {name_of(role, bits), role == Role::payload ? "·" : name_of(role, bits).substr(0, 1), role_ink(role)};
}

// A lone stuffed bit is drawn within its byte, so that the bytes around it stay in step.
bool is_stuffed_bit(const InkedBits& bits, std::uint64_t at) {
  return bits.role(at) == Role::stuffing && bits.role(at - 1) != Role::stuffing && bits.role(at + 1) != Role::stuffing;
}

// The byte at `begin`, or less where the role changes.
Column field_column(const InkedBits& bits, std::uint64_t begin, std::uint64_t total) {
  const Role role = bits.role(begin);
  const std::size_t longest = role == Role::unknown ? 8 - begin % 8 : 8;
  Bits own;
  Line below;
  Range piece{begin, begin};
  for (; piece.end < bits.bits.size(); ++piece.end) {
    const bool stuffed = piece.size() > 0 && is_stuffed_bit(bits, piece.end);
    if (!stuffed && (own.size() == longest || bits.role(piece.end) != role)) break;
    if (!stuffed) own.push_back(bits.bits[piece.end]);
    below.add(stuffed && !bits.wrong(piece.end) ? Line("s", Ink::stuffing) : bits.carets(range_at(piece.end, 1)));
  }
  const Line hex = own.size() == 8 ? Line(fmt::format("{:02X}", to_word(own)), role_ink(role)) : Line();
  unsigned priority = role == Role::stuffing || own.size() < piece.size() ? 1 : 0;
  if (role == Role::flag) priority = 2;
  if (piece.begin == 0 || piece.end == total) priority = 3;
  if (bits.any_wrong(piece)) priority = 4;
  return {.cells = {hex, bits.digits(piece), below},
          .count = piece.size(),
          .brace = role_brace(role, bits),
          .priority = priority};
}

}  // namespace

bool InkedBits::any_wrong(Range range) const {
  for (auto at = range.begin; at < range.end; ++at) {
    if (wrong(at)) return true;
  }
  return false;
}

Line InkedBits::digits(Range range) const {
  Line line;
  for (auto at = range.begin; at < std::min<std::uint64_t>(range.end, bits.size()); ++at) {
    line.add(bits[at] != 0 ? "1" : "0", wrong(at) ? Ink::bad : role_ink(role(at)));
  }
  return line;
}

Line InkedBits::carets(Range range) const {
  Line line;
  for (auto at = range.begin; at < range.end; ++at) line.add(wrong(at) ? "^" : " ", Ink::bad);
  return line;
}

Ink role_ink(Role role) {
  constexpr Ink inks[] = {Ink::payload, Ink::flag, Ink::stuffing, Ink::check, Ink::parity, Ink::plain};
  return inks[static_cast<std::size_t>(role)];
}

Line role_sum(const InkedBits& bits, std::uint64_t total) {
  const std::span<const Role> roles = bits.roles;
  const bool all_payload = std::ranges::all_of(roles, [](Role role) { return role == Role::payload; });
  if (all_payload || roles.size() < total || std::ranges::count(roles, Role::unknown) > 0) return {};
  Line sum;
  for (const Role role : {Role::payload, Role::flag, Role::stuffing, Role::check, Role::parity}) {
    const auto count = static_cast<std::uint64_t>(std::ranges::count(roles, role));
    if (count == 0) continue;
    sum.add(sum.blank() ? "" : " + ").add(fmt::format("{} {}", grouped(count), name_of(role, bits)), role_ink(role));
    if (role == Role::stuffing) sum.add(" (s)", Ink::stuffing);
  }
  return sum.add(" = " + counted(total, "bit"));
}

Strip field_strip(const InkedBits& bits, std::uint64_t total) {
  Strip strip{.labels = {"", "", ""}, .unit = "bit", .total = total, .max_bands = 3, .key_rows = {1, 4}};
  for (std::uint64_t at = 0; at < bits.bits.size(); at += strip.columns.back().count) {
    strip.columns.push_back(field_column(bits, at, total));
  }
  return strip;
}

Strip codeword_strip(const InkedBits& data, const InkedBits& coded, const Trace::KeptLayer& layer) {
  // Within a codeword, even an earlier code's parity is data.
  std::vector<Line> jobs(std::min(layer.bits.size(), Terminal::max_width), Line("d", Ink::faint));
  for (const Mark& mark : layer.marks) {
    if (mark.kind != Mark::check && mark.kind != Mark::stuffing) continue;
    for (auto at = mark.out.begin; at < std::min<std::uint64_t>(mark.out.end, jobs.size()); ++at) {
      jobs[at] = mark.kind == Mark::check ? Line("p", Ink::parity) : Line("·", Ink::stuffing);
    }
  }
  Strip strip{.labels = {"data", "code", ""}, .unit = "bit", .total = layer.size, .key_rows = {1, 2}};
  for (const Mark& word : marks_of(layer, Mark::unit)) {
    if (word.out.begin >= jobs.size()) break;
    Line letters;
    for (auto at = word.out.begin; at < std::min<std::uint64_t>(word.out.end, jobs.size()); ++at) letters.add(jobs[at]);
    const Range shown = range_at(word.out.begin, letters.width());
    strip.columns.push_back({.cells = {data.digits(word.in), coded.digits(shown), letters}, .count = shown.size()});
  }
  return strip.columns.empty() ? in_out_strip(data, coded, layer.size) : strip;
}

Strip in_out_strip(const InkedBits& in, const InkedBits& out, std::uint64_t total) {
  Strip strip{.labels = {"in", "out"}, .unit = "bit", .total = total, .key_rows = {1, 2}};
  for (std::uint64_t at = 0; at < std::min(out.bits.size(), Terminal::max_width); at += 8) {
    const Line below = out.digits(range_at(at, 8));
    strip.columns.push_back({.cells = {in.digits(range_at(at, 8)), below}, .count = below.width()});
  }
  return strip;
}

}  // namespace linklab::view
