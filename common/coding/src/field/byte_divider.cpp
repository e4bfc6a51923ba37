#include "byte_divider.hpp"

#include <array>

namespace linklab {

ByteDivider::ByteDivider(std::span<const Bits> remainders)
    : words_(divide_up(remainders[0].size(), 64)), table_(256 * words_) {
  for (std::size_t bit = 0; bit < 8; ++bit) {
    Register own(words_);
    add(remainders[bit], own);
    const std::size_t known = words_ << bit;
    for (std::size_t at = 0; at < known; ++at) table_[known + at] = table_[at] ^ own[at % words_];
  }
}

template <class Size>
void ByteDivider::divide_in(std::span<const Bit> data, Size words, std::uint64_t* remainder) const {
  const auto take = [&, table = table_.data()](std::uint64_t byte) {
    const std::uint64_t* const row = table + (remainder[0] >> 56 ^ byte) * words;
    for (std::size_t i = 0; i + 1 < words; ++i) remainder[i] = (remainder[i] << 8 | remainder[i + 1] >> 56) ^ row[i];
    remainder[words - 1] = remainder[words - 1] << 8 ^ row[words - 1];
  };
  // Zeros in front change nothing, so the odd bits go first.
  const std::size_t odd = data.size() % 8;
  take(to_word(data.first(odd)));
  for (std::size_t at = odd; at < data.size(); at += 8) take(byte_at(&data[at]));
}

void ByteDivider::divide(std::span<const Bit> data, Register& remainder) const {
  remainder.resize(words_);
  // With a constant size, the usual codes' remainders stay in the processor's registers.
  const auto divide_short = [&]<std::size_t words>(std::array<std::uint64_t, words> kept) {
    divide_in(data, std::integral_constant<std::size_t, words>(), kept.data());
    std::ranges::copy(kept, remainder.begin());
  };
  if (words_ == 1) return divide_short(std::array<std::uint64_t, 1>{});
  if (words_ == 4) return divide_short(std::array<std::uint64_t, 4>{});
  std::ranges::fill(remainder, 0);
  divide_in(data, words_, remainder.data());
}

void ByteDivider::write(const Register& remainder, std::span<Bit> checks) const {
  for (std::size_t word = 0; word < words_; ++word) {
    const auto part = at_most(checks.subspan(64 * word), 64);
    write_word(remainder[word] >> (64 - part.size()), part);
  }
}

bool ByteDivider::add(std::span<const Bit> checks, Register& remainder) const {
  std::uint64_t left = 0;
  for (std::size_t word = 0; word < words_; ++word) {
    const auto part = at_most(checks.subspan(64 * word), 64);
    std::uint64_t value = to_word(part.first(part.size() % 8));
    for (std::size_t at = part.size() % 8; at < part.size(); at += 8) value = value << 8 | byte_at(&part[at]);
    left |= remainder[word] ^= value << (64 - part.size());
  }
  return left != 0;
}

}  // namespace linklab
