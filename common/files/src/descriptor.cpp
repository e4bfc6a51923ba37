#include "linklab/files/descriptor.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

namespace linklab {

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

Descriptor open_nameless_file(const std::string& folder) {
  std::string path = folder + "/.linklab-XXXXXX";
  Descriptor file(::mkostemp(path.data(), O_CLOEXEC));
  if (file) ::unlink(path.c_str());
  return file;
}

std::string temporary_folder() {
  const char* chosen = std::getenv("TMPDIR");
  return chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
}

FileStream open_temporary_stream() {
  const Descriptor file = open_nameless_file(temporary_folder());
  return FileStream(file ? ::fdopen(::dup(file.number()), "w+b") : nullptr);
}

}  // namespace linklab
