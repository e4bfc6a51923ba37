#include "error_locator.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <bit>

namespace linklab {

bool ErrorLocator::find(std::span<const Element> syndromes, std::size_t length) {
  const unsigned errors = find_polynomial(syndromes);
  if (errors > roots_.count / 2) return false;
  find_places(errors, length);
  return places_.size() == errors;
}

void ErrorLocator::show(std::span<const Element> syndromes, bool found, Working& working) const {
  working.say(
      fmt::format("The word's values at the generator's roots are the syndromes: {}.", field_.as_powers(syndromes)));
  if (!found) return;
  working.say(
      fmt::format("Berlekamp and Massey's method gives the error locator, whose coefficients from x^0 up are {}. Its "
                  "roots point to the places {}, counted from 0 at the word's end.",
                  field_.as_powers(std::span(locator_).first(places_.size() + 1)), fmt::join(places_, ", ")));
}

// Berlekamp and Massey's method: the shortest recurrence that gives the syndromes. Returns its length.
unsigned ErrorLocator::find_polynomial(std::span<const Element> syndromes) {
  for (Galois::Polynomial* polynomial : {&locator_, &earlier_, &spare_}) polynomial->resize(roots_.count + 1);
  std::ranges::fill(locator_, 0);
  locator_[0] = earlier_[0] = 1;
  const unsigned stride = roots_.binary ? 2 : 1;
  Element earlier_miss = 1;
  unsigned length = 0, earlier_length = 0;
  for (unsigned n = 0, shift = 1; n < roots_.count; n += stride, shift += stride) {
    Element miss = syndromes[n];
    for (unsigned i = 1; i <= length; ++i) miss ^= field_.times(locator_[i], syndromes[n - i]);
    if (miss == 0) continue;
    const bool grows = 2 * length <= n;
    for (unsigned i = 0; grows && i <= length; ++i) spare_[i] = locator_[i];
    const unsigned scale = field_.log(field_.over(miss, earlier_miss));
    for (unsigned i = 0; i <= earlier_length; ++i)
      locator_[i + shift] ^= field_.from_logs(scale, field_.log(earlier_[i]));
    if (!grows) continue;
    earlier_.swap(spare_);
    earlier_length = length;
    length = n + 1 - length;
    earlier_miss = miss;
    shift = 0;
  }
  return length;
}

// Chien's search: the polynomial is 0 at beta^-p for each wrong place p.
void ErrorLocator::find_places(unsigned errors, std::size_t length) {
  places_.clear();
  if (errors == 1 && roots_.step == 1) {
    if (field_.log(locator_[1]) < length) places_.push_back(field_.log(locator_[1]));
    return;
  }
  const unsigned order = field_.order();
  values_.assign(length, 1);
  for (unsigned degree = 1; degree <= errors; ++degree) {
    if (locator_[degree] != 0) runs_.add(field_.log(locator_[degree]), degree * (order - roots_.step) % order, values_);
  }
  // Few are 0, so they are sought 16 at a time.
  constexpr unsigned stretch = 16;
  static constexpr auto stretch_bits = [] {
    std::array<Element, stretch> bits{};
    for (unsigned i = 0; i < stretch; ++i) bits.at(i) = static_cast<Element>(1U << i);
    return bits;
  }();
  values_.resize(round_up(length, stretch), 1);
  for (unsigned first = 0; first < length; first += stretch) {
    const Element* const values = &values_[first];
    Element zeros = 0;
    for (unsigned i = 0; i < stretch; ++i) zeros |= stretch_bits[i] & (values[i] == 0 ? 0xFFFF : 0);
    for (; zeros != 0; zeros &= zeros - 1) places_.push_back(first + static_cast<unsigned>(std::countr_zero(zeros)));
  }
}

std::span<const Galois::Element> ErrorLocator::values(std::span<const Element> syndromes) {
  const std::size_t errors = places_.size();
  const auto evaluator = std::span(earlier_).first(errors), slope = std::span(spare_).first(errors);
  for (std::size_t i = 0; i < errors; ++i) {
    evaluator[i] = 0;
    for (std::size_t j = 0; j <= i; ++j) evaluator[i] ^= field_.times(locator_[j], syndromes[i - j]);
    slope[i] = i % 2 == 0 ? locator_[i + 1] : 0;
  }
  values_.clear();
  for (const unsigned place : places_) {
    const std::uint64_t locator = roots_.step * place % field_.order();
    const Element x = field_.power(field_.order() - locator),
                  scale = field_.power(locator * (field_.order() + 1 - roots_.first));
    values_.push_back(field_.times(scale, field_.over(field_.value_at(evaluator, x), field_.value_at(slope, x))));
  }
  return values_;
}

}  // namespace linklab
