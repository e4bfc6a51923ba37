#include "soft_word_reader.hpp"

#include <algorithm>

namespace linklab {
namespace {

// The fit of every pattern of these chips, the first chip highest.
void fit_patterns(std::span<const Soft> chips, std::vector<Soft>& fits) {
  fits.resize(std::size_t{1} << chips.size());
  fits[0] = 0;
  for (std::size_t known = 1, chip = chips.size(); chip-- > 0; known *= 2) {
    for (std::size_t pattern = 0; pattern < known; ++pattern) fits[known + pattern] = fits[pattern] + chips[chip];
  }
}

}  // namespace

void SoftWordReader::read(std::span<const Soft> chips, std::span<Soft> bits) {
  const std::size_t low_chips = chips.size() / 2;
  fit_patterns(chips.first(chips.size() - low_chips), first_half_);
  fit_patterns(chips.last(low_chips), second_half_);
  const auto fit = [&](unsigned word) {
    return first_half_[word >> low_chips] + second_half_[word & (second_half_.size() - 1)];
  };
  // One wrong chip can upset the running disparity, so both forms of a word are allowed.
  for (unsigned data = 0; data < fits_.size(); ++data)
    fits_[data] = std::max(fit(book_.word_for(data, false)), fit(book_.word_for(data, true)));

  // The highest bit parts the fits into two halves, which are then merged for the next bit.
  std::size_t half = fits_.size() / 2;
  for (Soft& bit : bits) {
    const auto zeros = std::span(fits_).first(half), ones = std::span(fits_).subspan(half, half);
    bit = std::ranges::max(ones) - std::ranges::max(zeros);
    for (std::size_t i = 0; i < half; ++i) zeros[i] = std::max(zeros[i], ones[i]);
    half /= 2;
  }
}

}  // namespace linklab
