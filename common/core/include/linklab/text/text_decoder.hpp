#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace linklab {

// Gives a text in pieces. Each lasts until the next call, and only those after the end are empty.
using TextSource = std::function<std::string_view()>;

// Turns a text file's bytes into UTF-8 without a byte-order mark. Every reader of users' text goes through it.
// It knows UTF-16 by its mark, or by the zero byte beside each of its first two letters. Other bytes pass unchanged.
// Its errors are UsageErrors that begin with `name`, which must be printable.
TextSource as_utf8(std::string name, TextSource bytes);
TextSource as_utf8(std::string name, std::string_view bytes);  // they must outlive the result

// The same for a whole text.
std::string decoded_text(std::string name, std::string_view bytes);

}  // namespace linklab
