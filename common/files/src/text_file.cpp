#include "linklab/files/text_file.hpp"

#include "failure.hpp"
#include "linklab/files/input_file.hpp"

namespace linklab {

TextSource open_text_file(const std::string& path) {
  return as_utf8(describe_path(path), [file = std::make_shared<InputFile>(path)] {
    const auto bytes = file->peek();
    file->skip(bytes.size());
    return std::string_view(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  });
}

std::string read_text_file(const std::string& path, std::size_t max_bytes) {
  const TextSource source = open_text_file(path);
  std::string text;
  for (auto piece = source(); !piece.empty(); piece = source()) {
    if (piece.size() > max_bytes - text.size()) {
      throw UsageError(fmt::format("{} is too long: the limit is {} bytes.", describe_path(path), max_bytes));
    }
    text += piece;
  }
  return text;
}

}  // namespace linklab
