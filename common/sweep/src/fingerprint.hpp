#pragma once

#include <cstdint>
#include <string_view>

namespace linklab {

// FNV-1a. Stored results depend on it, so it must never change.
inline std::uint64_t fingerprint(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3;
  return hash;
}

}  // namespace linklab
