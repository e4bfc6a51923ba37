#pragma once

#include "linklab/channel/noise.hpp"
#include "linklab/link/link.hpp"
#include "support/instruction_sets.hpp"

namespace linklab::testing {

inline Chosen<Corrector> corrector_of(const std::string& spec, const Files& files = {}) {
  return builtin_registry().make<Corrector>(spec, {.files = &files});
}

inline Bits hard(std::span<const Soft> values) {
  Bits bits;
  append_hard(bits, values);
  return bits;
}

inline std::vector<Soft> soft(std::span<const Bit> bits) {
  std::vector<Soft> values;
  append_soft(values, bits);
  return values;
}

inline Bits codewords_of(const Corrector& code, std::span<const Bit> data) {
  Bits words;
  Marks marks;
  const auto encoder = code.encoder();
  encoder->push(data, words, marks);
  encoder->finish(words, marks);
  return words;
}

// As log-likelihood ratios, after BPSK.
inline std::vector<Soft> noisy_codewords(const Corrector& code, std::span<const Bit> data, float sigma,
                                         std::uint64_t seed) {
  std::vector<Soft> values = soft(codewords_of(code, data));
  GaussianNoise({.seed = seed}).add(values, sigma);
  for (Soft& value : values) value *= 2 / (sigma * sigma);
  return values;
}

struct DecodedWords {
  Bits data;
  std::vector<Mark> marks;

  [[nodiscard]] bool failed() const { return std::ranges::count(marks, Mark::failed, &Mark::kind) > 0; }
  bool operator==(const DecodedWords&) const = default;
};

inline DecodedWords decoded_words(const Corrector& code, std::span<const Soft> values) {
  std::vector<Soft> out;
  Marks marks;
  const auto decoder = code.decoder();
  decoder->push(values, out, marks);
  decoder->finish(out, marks);
  return {hard(out), {marks.all().begin(), marks.all().end()}};
}

}  // namespace linklab::testing
