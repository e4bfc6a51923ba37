#pragma once

#include <cstdio>
#include <memory>
#include <string>
#include <utility>

namespace linklab {

// An open file's number, which is closed with this object.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  explicit operator bool() const { return number_ >= 0; }
  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

// A file in this folder that has no name, and so goes with its descriptor. It is invalid, with errno set, on failure.
Descriptor open_nameless_file(const std::string& folder);

// TMPDIR, or else /tmp.
std::string temporary_folder();

struct FileCloser {
  void operator()(std::FILE* stream) const { static_cast<void>(std::fclose(stream)); }
};
using FileStream = std::unique_ptr<std::FILE, FileCloser>;

// A nameless file there, to write and read back. It is null, with errno set, on failure.
FileStream open_temporary_stream();

}  // namespace linklab
