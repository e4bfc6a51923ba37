#include "linklab/files/text_file.hpp"

#include "failure.hpp"

namespace linklab {

TextFile::TextFile(const std::string& path) : file_(path), decoder_(describe_path(path)) {}

std::string_view TextFile::next_piece() {
  while (true) {
    const auto bytes = file_.peek();
    file_.skip(bytes.size());
    const std::string_view text = decoder_.decode({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
    if (!text.empty() || bytes.empty()) return text;
  }
}

std::string read_text_file(const std::string& path, std::size_t max_bytes) {
  TextFile file(path);
  std::string text;
  for (auto piece = file.next_piece(); !piece.empty(); piece = file.next_piece()) {
    if (piece.size() > max_bytes - text.size()) {
      throw UsageError(fmt::format("{} is too long: the limit is {} bytes.", describe_path(path), max_bytes));
    }
    text += piece;
  }
  return text;
}

}  // namespace linklab
