#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace linklab {

// Turns a text file's bytes into UTF-8 without a byte-order mark, in pieces of any size. Every reader of users' text
// goes through it. It knows UTF-16 by its mark, or by the zero byte beside each of its first two letters.
// Other bytes pass unchanged. Its errors are UsageErrors that begin with `name`, which must be printable.
class TextDecoder {
 public:
  explicit TextDecoder(std::string name) : name_(std::move(name)) {}

  // An empty piece ends the text. The result lasts as long as `bytes`, and until the next call.
  std::string_view decode(std::string_view bytes);

 private:
  std::string_view choose_encoding(bool at_end);
  std::string_view convert(bool at_end);

  std::string name_;
  std::string held_, converted_;
  std::shared_ptr<void> utf16_;  // an iconv_t
  std::uint64_t position_ = 0;   // of the first byte held
  bool chosen_ = false;
};

// The same for a whole text.
std::string decoded_text(std::string name, std::string_view bytes);

}  // namespace linklab
