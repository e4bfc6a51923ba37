#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "linklab/files/descriptor.hpp"

namespace linklab {

// Holds values back until their turn comes: a few in memory, the rest in a nameless temporary file.
// `Value` is std::uint8_t or float. Failures throw IoError.
template <class Value>
class Spool {
 public:
  static constexpr std::size_t memory_bytes = 256 << 10;

  void write(std::span<const Value> values);

  // Hands over all that was written, in order and in pieces. Call it once.
  void replay(const std::function<void(std::span<const Value>)>& take);

 private:
  static constexpr std::size_t capacity = memory_bytes / sizeof(Value);

  void spill();

  std::vector<Value> held_;
  FileStream file_;
};

}  // namespace linklab
