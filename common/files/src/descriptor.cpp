#include "linklab/files/descriptor.hpp"

#include <unistd.h>

namespace linklab {

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

}  // namespace linklab
