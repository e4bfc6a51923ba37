#include "linklab/text/text_decoder.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <cerrno>
#include <cstdint>
#include <memory>
#include <utility>

#include "linklab/core/errors.hpp"

namespace linklab {
namespace {

using namespace std::string_view_literals;

struct Utf8Decoder {
  std::string name;
  TextSource bytes;
  std::string held = {}, converted = {};
  std::shared_ptr<void> utf16 = {};  // an iconv_t
  std::uint64_t position = 0;        // of the first byte held
  bool started = false;

  std::string_view operator()() {
    if (!std::exchange(started, true)) {
      choose_encoding();
      if (!utf16 && !held.empty()) return held;
    }
    return utf16 ? convert() : bytes();
  }

  bool hold_more() {
    const std::string_view piece = bytes();
    held += piece;
    return !piece.empty();
  }

  void choose_encoding() {
    while (held.size() < 4 && hold_more()) continue;
    if (held.starts_with("\xFF\xFE\0\0"sv) || held.starts_with("\0\0\xFE\xFF"sv)) {
      throw UsageError(name + " is UTF-32. Save it as UTF-8 or UTF-16.");
    }
    std::string zeros;
    for (const char byte : held.substr(0, 4)) zeros += byte == 0 ? '0' : 'x';
    const bool little = held.starts_with("\xFF\xFE") || zeros == "x0x0";
    const bool big = held.starts_with("\xFE\xFF") || zeros == "0x0x";
    const std::string_view mark = little ? "\xFF\xFE" : big ? "\xFE\xFF" : "\xEF\xBB\xBF";
    if (held.starts_with(mark)) position = mark.size();
    held.erase(0, position);
    if (!little && !big) return;

    const iconv_t converter = ::iconv_open("UTF-8", little ? "UTF-16LE" : "UTF-16BE");
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
      throw UsageError(name + " is UTF-16, which this system cannot convert. Save it as UTF-8.");
    }
    utf16.reset(converter, ::iconv_close);
  }

  std::string_view convert() {
    while (true) {
      const bool more = hold_more();
      converted.resize(2 * held.size());
      char *in = held.data(), *out = converted.data();
      std::size_t in_left = held.size(), out_left = converted.size();
      ::iconv(static_cast<iconv_t>(utf16.get()), &in, &in_left, &out, &out_left);
      const bool cut_by_piece = errno == EINVAL && more;
      position += held.size() - in_left;
      held.erase(0, held.size() - in_left);
      if (!held.empty() && !cut_by_piece) {
        throw UsageError(
            fmt::format("{} begins as UTF-16 but breaks off at byte {}. Save it as UTF-8.", name, position));
      }
      if (out != converted.data() || !more) return {converted.data(), out};
    }
  }
};

}  // namespace

TextSource as_utf8(std::string name, TextSource bytes) { return Utf8Decoder{std::move(name), std::move(bytes)}; }

TextSource as_utf8(std::string name, std::string_view bytes) {
  return as_utf8(std::move(name), [bytes]() mutable {
    const std::string_view piece = bytes.substr(0, 65536);
    bytes.remove_prefix(piece.size());
    return piece;
  });
}

std::string decoded_text(std::string name, std::string_view bytes) {
  const TextSource source = as_utf8(std::move(name), bytes);
  std::string text;
  for (auto piece = source(); !piece.empty(); piece = source()) text += piece;
  return text;
}

}  // namespace linklab
