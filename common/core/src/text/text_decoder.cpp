#include "linklab/text/text_decoder.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <cerrno>

#include "linklab/core/errors.hpp"

namespace linklab {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t telling_bytes = 4;
constexpr std::string_view utf8_mark = "\xEF\xBB\xBF", little_mark = "\xFF\xFE", big_mark = "\xFE\xFF";

// Which of the first bytes are zero, such as "x0x0".
std::string zero_pattern(std::string_view start) {
  std::string pattern;
  for (const char byte : start.substr(0, telling_bytes)) pattern += byte == 0 ? '0' : 'x';
  return pattern;
}

}  // namespace

std::string_view TextDecoder::decode(std::string_view bytes) {
  if (chosen_ && !utf16_) return bytes;
  held_ += bytes;
  if (chosen_) return convert(bytes.empty());
  return held_.size() < telling_bytes && !bytes.empty() ? std::string_view() : choose_encoding(bytes.empty());
}

std::string_view TextDecoder::choose_encoding(bool at_end) {
  chosen_ = true;
  if (held_.starts_with("\xFF\xFE\0\0"sv) || held_.starts_with("\0\0\xFE\xFF"sv)) {
    throw UsageError(name_ + " is UTF-32. Save it as UTF-8 or UTF-16.");
  }
  const bool little = held_.starts_with(little_mark) || zero_pattern(held_) == "x0x0";
  const bool big = held_.starts_with(big_mark) || zero_pattern(held_) == "0x0x";
  if (!little && !big) return std::string_view(held_).substr(held_.starts_with(utf8_mark) ? utf8_mark.size() : 0);

  const iconv_t converter = ::iconv_open("UTF-8", little ? "UTF-16LE" : "UTF-16BE");
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw UsageError(name_ + " is UTF-16, which this system cannot convert. Save it as UTF-8.");
  }
  utf16_.reset(converter, ::iconv_close);
  if (held_.starts_with(little_mark) || held_.starts_with(big_mark)) position_ = little_mark.size();
  held_.erase(0, position_);
  return convert(at_end);
}

std::string_view TextDecoder::convert(bool at_end) {
  converted_.resize(2 * held_.size());
  char* in = held_.data();
  char* out = converted_.data();
  std::size_t in_left = held_.size(), out_left = converted_.size();
  const bool stopped =
      ::iconv(static_cast<iconv_t>(utf16_.get()), &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
  const bool cut_by_piece = errno == EINVAL && !at_end;
  position_ += held_.size() - in_left;
  if (stopped && !cut_by_piece) {
    throw UsageError(fmt::format("{} begins as UTF-16 but breaks off at byte {}. Save it as UTF-8.", name_, position_));
  }
  held_.erase(0, held_.size() - in_left);
  return {converted_.data(), out};
}

std::string decoded_text(std::string name, std::string_view bytes) {
  TextDecoder decoder(std::move(name));
  std::string text(decoder.decode(bytes));
  if (!bytes.empty()) text += decoder.decode({});
  return text;
}

}  // namespace linklab
