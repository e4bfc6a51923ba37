#include "galois.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <bit>

#include "linklab/coding/crc.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/polynomial.hpp"

namespace linklab {
namespace {

// The primitive polynomials that the textbooks list, by their degree.
constexpr std::array<unsigned, Galois::most_bits + 1> usual_polynomials = {
    0, 0, 0x7, 0xB, 0x13, 0x25, 0x43, 0x89, 0x11D, 0x211, 0x409, 0x805, 0x1053, 0x201B, 0x4443, 0x8003, 0x1100B};

}  // namespace

Galois::Galois(unsigned polynomial)
    : bits_(static_cast<unsigned>(std::bit_width(polynomial)) - 1),
      order_((1U << bits_) - 1),
      powers_(std::size_t{4} * order_ + 1),
      logs_(order_ + 1, 2 * order_) {
  unsigned element = 1;
  for (unsigned exponent = 0; exponent < order_; ++exponent) {
    primitive_ = primitive_ && (element != 1 || exponent == 0);
    powers_[exponent] = powers_[exponent + order_] = static_cast<Element>(element);
    logs_[element] = exponent;
    element = element << 1 ^ (element > order_ / 2 ? polynomial : 0);
  }
  primitive_ = primitive_ && element == 1;
}

Galois Galois::chosen_by(const Args& args, unsigned bits) {
  Galois field(args.given("poly") ? static_cast<unsigned>(args.whole("poly")) : usual_polynomials.at(bits));
  if (!field.primitive_) {
    args.refuse(
        fmt::format("poly must be a primitive polynomial with its highest term, such as {:#x} for {} bits. Write "
                    "it as in x^4+x+1, 0b10011 or 0x13; plain digits are decimal",
                    usual_polynomials.at(bits), bits));
  }
  return field;
}

Galois::Element Galois::value_at(std::span<const Element> polynomial, Element x) const {
  Element value = 0;
  for (std::size_t degree = polynomial.size(); degree-- > 0;) value = times(value, x) ^ polynomial[degree];
  return value;
}

Galois::Polynomial Galois::with_roots(std::span<const Element> roots) const {
  Polynomial product{1};
  for (const Element root : roots) {
    product.insert(product.begin(), 0);
    for (std::size_t degree = 0; degree + 1 < product.size(); ++degree)
      product[degree] ^= times(product[degree + 1], root);
  }
  return product;
}

std::string Galois::description() const {
  Bits polynomial{1};
  append_word(polynomial, power(bits_), bits_);
  return fmt::format("The field has {} elements, and a is a root of {}.", order_ + 1, polynomial_text(polynomial));
}

std::string Galois::as_powers(std::span<const Element> values) const {
  std::vector<std::string> names;
  for (const Element value : values)
    names.push_back(value < 2 ? std::to_string(value) : fmt::format("a^{}", log(value)));
  return fmt::to_string(fmt::join(names, ", "));
}

Parameter field_parameter(std::string default_value, std::string help) {
  Parameter parameter = whole_parameter("poly", std::move(default_value), 1U << Galois::fewest_bits,
                                        (2U << Galois::most_bits) - 1, std::move(help));
  parameter.without_sum = [](std::string_view what, std::string_view text) {
    const std::string digits = polynomial_digits(what, text);
    return digits == text ? digits : fmt::format("{:#x}", plain_digits(digits, 2).value_or(0));
  };
  return parameter;
}

}  // namespace linklab
