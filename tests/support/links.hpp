#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "linklab/link/decoded.hpp"
#include "linklab/link/reception.hpp"

namespace linklab::testing {

// Options as a user types them, such as "--edc crc8 --invert".
Settings settings_of(std::string_view flags);

// A link in which every stage that is not named is skipped, at one sample for each chip unless told otherwise.
LinkOptions bare_options(std::string_view flags);

ChannelOptions channel_options(std::string_view flags);  // with a seed of 1 unless told otherwise

// Sends a message over such a link. The flags may mix link and channel options.
Report send(std::string_view flags, std::span<const Bit> message);

// The message as one burst, as `encode` and `decode` treat it.
Bits encode_bits(std::string_view flags, std::span<const Bit> message);
std::string encode_levels(std::string_view flags, std::span<const Bit> message);  // as '+', '-' and '0'
Decoded decode_bits(std::string_view flags, std::span<const Bit> bits);
Decoded decode_levels(std::string_view flags, std::string_view levels);

// The message of the UsageError that `action` throws; empty if it throws none.
std::string usage_error(const std::function<void()>& action);

}  // namespace linklab::testing
