#include <fmt/format.h>

#include <numeric>
#include <optional>

#include "galois.hpp"
#include "linklab/core/registry.hpp"

namespace linklab {
namespace {

constexpr std::size_t rs_parity = 32, rs_data = 223, rs_word = rs_data + rs_parity;

class ReedSolomonWords {
 public:
  using Parity = std::array<std::uint8_t, rs_parity>;

  ReedSolomonWords(const Galois& field, unsigned first_root, unsigned step)
      : field_(field), first_root_(first_root), step_(step) {
    Polynomial generator{1};
    for (unsigned i = 0; i < rs_parity; ++i) {
      for (std::size_t degree = i + 1; degree > 0; --degree)
        generator[degree] = generator[degree - 1] ^ field_.times(generator[degree], root(i));
      generator[0] = field_.times(generator[0], root(i));
    }
    for (unsigned byte = 0; byte < 256; ++byte) {
      for (std::size_t i = 0; i < rs_parity; ++i)
        multiples_.at(byte)[i] = field_.times(static_cast<std::uint8_t>(byte), generator[rs_parity - 1 - i]);
    }
  }

  // The remainder of the data, shifted up, by the generator.
  [[nodiscard]] Parity parity_of(std::span<const std::uint8_t> data) const {
    std::array<std::uint8_t, rs_word> work{};
    std::ranges::copy(data, work.begin());
    for (std::size_t at = 0; at < data.size(); ++at) {
      const Parity multiple = multiples_[work[at]];
      for (std::size_t i = 0; i < rs_parity; ++i) work[at + 1 + i] ^= multiple[i];
    }
    Parity parity;
    std::copy_n(&work[data.size()], rs_parity, parity.begin());
    return parity;
  }

  // Returns how many bytes it changed, or nothing if there are too many errors, and it has changed none.
  std::optional<unsigned> correct(std::span<std::uint8_t> word) const {
    const Parity parity = parity_of(word.first(word.size() - rs_parity));
    Polynomial remainder{}, syndromes{};
    for (std::size_t i = 0; i < rs_parity; ++i) remainder[i] = parity[rs_parity - 1 - i] ^ word[word.size() - 1 - i];
    if (remainder == Polynomial{}) return 0;
    for (unsigned i = 0; i < rs_parity; ++i) syndromes[i] = value_at(remainder, rs_parity, root(i));

    const auto [locator, errors] = find_locator(syndromes);
    if (errors > rs_parity / 2) return std::nullopt;
    std::vector<unsigned> places;  // counted from the word's end
    for (unsigned place = 0; place < word.size(); ++place) {
      if (value_at(locator, errors + 1, inverse_of(place)) == 0) places.push_back(place);
    }
    if (places.size() != errors) return std::nullopt;

    // Forney's formula gives each error's value.
    Polynomial evaluator{}, slope{};
    for (std::size_t i = 0; i < errors; ++i) {
      for (std::size_t j = 0; j <= i; ++j) evaluator[i] ^= field_.times(locator[j], syndromes[i - j]);
      if (i % 2 == 0) slope[i] = locator[i + 1];
    }
    for (const unsigned place : places) {
      const std::uint8_t x = inverse_of(place),
                         scale = field_.power(step_ * place % Galois::order * (Galois::order + 1 - first_root_));
      word[word.size() - 1 - place] ^=
          field_.times(scale, field_.over(value_at(evaluator, errors, x), value_at(slope, errors, x)));
    }
    return errors;
  }

 private:
  using Polynomial = std::array<std::uint8_t, rs_parity + 1>;  // the constant first

  [[nodiscard]] std::uint8_t root(unsigned index) const { return field_.power(step_ * (first_root_ + index)); }
  [[nodiscard]] std::uint8_t inverse_of(unsigned place) const { return field_.power(step_ * (Galois::order - place)); }

  [[nodiscard]] std::uint8_t value_at(const Polynomial& polynomial, std::size_t terms, std::uint8_t x) const {
    std::uint8_t value = 0;
    while (terms-- > 0) value = field_.times(value, x) ^ polynomial[terms];
    return value;
  }

  // Berlekamp and Massey's method: the shortest recurrence that gives the syndromes, and its length.
  [[nodiscard]] std::pair<Polynomial, unsigned> find_locator(const Polynomial& syndromes) const {
    Polynomial locator{1}, earlier{1};
    std::uint8_t earlier_miss = 1;
    unsigned length = 0;
    for (unsigned n = 0, shift = 1; n < rs_parity; ++n, ++shift) {
      std::uint8_t miss = 0;
      for (unsigned i = 0; i <= length; ++i) miss ^= field_.times(locator[i], syndromes[n - i]);
      if (miss == 0) continue;
      const Polynomial before = locator;
      const std::uint8_t scale = field_.over(miss, earlier_miss);
      for (unsigned i = shift; i < locator.size(); ++i) locator[i] ^= field_.times(scale, earlier[i - shift]);
      if (2 * length > n) continue;
      length = n + 1 - length;
      earlier = before;
      earlier_miss = miss;
      shift = 0;
    }
    return {locator, length};
  }

  Galois field_;
  unsigned first_root_, step_;
  std::array<Parity, 256> multiples_{};  // of the generator, the highest term first
};

class ReedSolomonEncoder final : public BlockStage<Bit> {
 public:
  explicit ReedSolomonEncoder(const ReedSolomonWords& words) : BlockStage(8 * rs_data), words_(words) {}

 private:
  void run(std::span<const Bit> bits, Bits& out, Marks& marks) override {
    const std::size_t start = out.size();
    for (std::size_t at = 0; at < bits.size(); at += 8 * rs_data) {
      const auto data = at_most(bits.subspan(at), 8 * rs_data);
      const Range in = range_at(consumed() + at, data.size()),
                  kept = range_at(produced() + out.size() - start, data.size());
      append(out, data);
      grow(out, round_up(data.size(), 8) - data.size());
      append_bytes(out, words_.parity_of(to_bytes(std::span(out).last(round_up(data.size(), 8)))));
      marks.note({Mark::copy, in, kept});
      marks.note({Mark::check, in, range_at(produced() + out.size() - start - 8 * rs_parity, 8 * rs_parity)});
    }
  }
  void end(std::span<const Bit> rest, Bits& out, Marks& marks) override { run(rest, out, marks); }

  const ReedSolomonWords& words_;
};

class ReedSolomonDecoder final : public BlockStage<Soft> {
 public:
  explicit ReedSolomonDecoder(const ReedSolomonWords& words) : BlockStage(8 * rs_word), words_(words) {}

 private:
  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    for (std::size_t at = 0, written = 0; at + 8 * (rs_parity + 1) <= values.size();
         at += 8 * rs_word, written += 8 * rs_data) {
      bits_.clear();
      append_hard(bits_, at_most(values.subspan(at), 8 * rs_word));
      Bytes word = to_bytes(bits_);
      const auto corrected = words_.correct(word);
      const auto data = std::span(word).first(word.size() - rs_parity);
      const Range in = range_at(consumed() + at, 8 * word.size()),
                  decoded = range_at(produced() + written, 8 * data.size());
      append_soft(out, to_bits(data));
      marks.note({Mark::copy, range_at(in.begin, decoded.size()), decoded});
      if (corrected != 0U) marks.add({corrected ? Mark::mended : Mark::failed, in, decoded, corrected.value_or(0)});
    }
  }
  void end(std::span<const Soft> rest, std::vector<Soft>& out, Marks& marks) override { run(rest, out, marks); }

  const ReedSolomonWords& words_;
  Bits bits_;
};

class ReedSolomon final : public Corrector {
 public:
  explicit ReedSolomon(const ReedSolomonWords& words) : words_(words) {}

  [[nodiscard]] std::unique_ptr<Encoder> encoder() const override {
    return std::make_unique<ReedSolomonEncoder>(words_);
  }
  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override {
    return std::make_unique<ReedSolomonDecoder>(words_);
  }
  [[nodiscard]] bool hardens() const override { return true; }
  [[nodiscard]] std::uint64_t coded_size(std::uint64_t data_bits) const override {
    return round_up(data_bits, 8) + 8 * rs_parity * divide_up(data_bits, 8 * rs_data);
  }
  [[nodiscard]] std::uint64_t origin(std::uint64_t position, std::uint64_t coded_bits) const override {
    const std::uint64_t word = position / (8 * rs_word),
                        size = std::min<std::uint64_t>(coded_bits - word * 8 * rs_word, 8 * rs_word);
    return word * 8 * rs_data +
           std::min(position % (8 * rs_word), size - std::min<std::uint64_t>(size, 8 * rs_parity + 1));
  }
  [[nodiscard]] unsigned word_bits() const override { return 8; }
  [[nodiscard]] unsigned failure_bits() const override { return 20; }
  [[nodiscard]] std::string explain(const Mark& mark) const override {
    return mark.kind == Mark::failed
               ? "more than 16 bytes are wrong"
               : fmt::format("{} wrong {} found and corrected", mark.detail, mark.detail == 1 ? "byte" : "bytes");
  }

 private:
  ReedSolomonWords words_;
};

std::unique_ptr<Corrector> make_reed_solomon(const Args& args) {
  const Galois field(static_cast<unsigned>(args.whole("poly")));
  const auto step = static_cast<unsigned>(args.whole("prim"));
  if (!field.primitive()) args.refuse("poly must be a primitive polynomial, such as 0x11d or 0x187");
  if (std::gcd(step, Galois::order) != 1) args.refuse("prim must not be a multiple of 3, 5 or 17");
  return std::make_unique<ReedSolomon>(ReedSolomonWords(field, static_cast<unsigned>(args.whole("first-root")), step));
}

}  // namespace

void add_reed_solomon(Registry& registry) {
  registry.add(CorrectorScheme{
      .name = "rs",
      .aliases = {"reed-solomon"},
      .summary = "Reed-Solomon (255,223): 32 bytes follow each 223, and 16 wrong ones are corrected. The last block is "
                 "shortened.",
      .parameters = {whole_parameter("poly", "0x11d", 0x100, 0x1FF, "The field's polynomial."),
                     whole_parameter("first-root", "0", 0, 254, "The exponent of the generator's first root."),
                     whole_parameter("prim", "1", 1, 254, "The step between its roots' exponents.")},
      .examples = {{"rs", "00000000", std::string(8 * (1 + rs_parity), '0')}},
      .make = make_reed_solomon,
  });
}

}  // namespace linklab
