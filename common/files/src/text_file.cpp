#include <iconv.h>

#include "failure.hpp"
#include "linklab/files/input_file.hpp"

namespace linklab {
namespace {

std::string from_utf16(std::string bytes, const std::string& path) {
  const iconv_t converter = ::iconv_open("UTF-8", "UTF-16");
  if (reinterpret_cast<std::intptr_t>(converter) == -1) fail_to_read(path);

  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size(), out_left = text.size();
  ::iconv(converter, &in, &in_left, &out, &out_left);
  ::iconv_close(converter);
  if (in_left > 0) {
    throw UsageError(fmt::format("{} begins as UTF-16 but breaks off at byte {}. Save it as UTF-8.",
                                 describe_path(path), bytes.size() - in_left));
  }
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

std::string read_text_file(const std::string& path, std::size_t max_bytes) {
  InputFile file(path);
  std::string text;
  for (auto piece = file.peek(); !piece.empty(); piece = file.peek()) {
    if (piece.size() > max_bytes - text.size()) {
      throw UsageError(fmt::format("{} is too long: the limit is {} bytes.", describe_path(path), max_bytes));
    }
    text.append(piece.begin(), piece.end());
    file.skip(piece.size());
  }
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) return from_utf16(std::move(text), path);
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  return text;
}

}  // namespace linklab
