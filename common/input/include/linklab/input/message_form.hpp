#pragma once

#include <cstdint>

namespace linklab {

// How a message was given, and so how a view shows it. `any` shows as text if it reads as text.
enum class MessageForm : std::uint8_t { any, bytes, bits };

}  // namespace linklab
