#pragma once

#include <cstdint>
#include <span>

#include "linklab/core/bits.hpp"
#include "linklab/input/message_form.hpp"
#include "linklab/link/decoded.hpp"
#include "linklab/terminal/page.hpp"

namespace linklab::view {

// A page never needs more of a message than this.
constexpr std::size_t shown_message_bits = 8 * 1024;

// Adds the delivered payloads to `start`, as far as a page needs them, and returns their whole size in bits.
std::uint64_t keep_delivered(const Decoded& decoded, Bits& start);

// In both, `start` is the beginning of a message of `total_bits`.

// Each character above its UTF-8 bytes.
void show_sent_message(Page& page, std::span<const Bit> start, std::uint64_t total_bits, MessageForm form);

// As text, with control codes escaped; in hex if it is not text; in binary if it is not whole bytes.
void show_received_message(Page& page, std::span<const Bit> start, std::uint64_t total_bits, MessageForm form);

// The same on one line, which may be long.
Line message_line(std::span<const Bit> bits, MessageForm form);

}  // namespace linklab::view
