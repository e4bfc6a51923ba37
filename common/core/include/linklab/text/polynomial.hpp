#pragma once

#include <string>
#include <string_view>

namespace linklab {

// A polynomial's binary digits, the highest power first, from terms such as x^3, x3, x**3 and x³.
// Text with no x is returned as it is. Throws a UsageError that begins with `what`.
std::string polynomial_digits(std::string_view what, std::string_view text);

}  // namespace linklab
