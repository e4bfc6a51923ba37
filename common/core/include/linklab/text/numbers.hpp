#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace linklab {

// Each of these throws a UsageError that begins with `what`, such as "--sigma". None depends on the locale.

// Decimal, 0x... or 0b..., or a whole number with an exponent such as 1e9.
std::uint64_t parse_whole(std::string_view what, std::string_view text, std::uint64_t min, std::uint64_t max);
double parse_real(std::string_view what, std::string_view text, double min, double max);
bool parse_flag(std::string_view what, std::string_view text);

// These two read every number, and give nothing unless it fills the whole text.
std::optional<double> plain_number(std::string_view text);  // decimal, with any sign; it may be infinite, or NaN
std::optional<std::uint64_t> plain_digits(std::string_view text, int base = 10);

// As in 1,234, which is either a little over one or over a thousand. `mark` is where its point or comma stands.
bool may_group_thousands(std::string_view number, std::size_t mark);

// The shortest text that reads back as the same number.
std::string format_real(double value);

}  // namespace linklab
