#include <fmt/format.h>

#include <array>
#include <bit>
#include <cstring>

#include "block/failure_chance.hpp"
#include "block_working.hpp"
#include "hamming_layout.hpp"
#include "linklab/core/registry.hpp"

namespace linklab {
namespace {

// Every answer of a code whose words fit a byte, worked out once.
struct HammingTables {
  struct Decoding {
    alignas(16) std::array<Soft, 4> data{};
    HammingLayout::Verdict verdict;
    std::uint64_t damage = 0;  // its highest bit says that the word is no codeword
  };

  std::vector<std::array<Bit, 8>> codewords;
  std::vector<Decoding> decodings;  // for each byte that begins with a word

  explicit HammingTables(const HammingLayout& layout) {
    if (layout.word_size() > 8) return;
    for (unsigned value = 0; value < 256; ++value) {
      Bits bits;
      append_word(bits, value, 8);
      std::vector<Soft> data;
      const HammingLayout::Verdict verdict = layout.decode(std::span(bits).first(layout.word_size()), data);
      decodings.push_back({.verdict = verdict, .damage = verdict.kind != Mark::unit ? 1ULL << 63 : 0});
      std::ranges::copy(data, decodings.back().data.begin());
      if (value >> layout.data_size() != 0) continue;
      Bits word;
      layout.encode(std::span(bits).last(layout.data_size()), word);
      std::ranges::copy(word, codewords.emplace_back().begin());
    }
  }

  [[nodiscard]] bool exist() const { return !codewords.empty(); }
};

class HammingEncoder final : public BlockStage<Bit> {
 public:
  HammingEncoder(const HammingLayout& layout, const HammingTables& tables)
      : BlockStage(layout.data_size()), layout_(layout), tables_(tables) {}

 private:
  void run(std::span<const Bit> data, Bits& out, Marks& marks) override {
    const std::size_t k = layout_.data_size(), n = layout_.word_size(), blocks = data.size() / k;
    if (tables_.exist()) {
      // Nibbles go two at a time. Each codeword is written as eight values, and the next covers the excess.
      const auto* const codewords = tables_.codewords.data();
      Bit* to = grow(out, blocks * n + 8).data();
      const std::size_t paired = k == 4 ? blocks / 2 * 2 : 0;
      for (std::size_t i = 0; i < paired; i += 2, to += 2 * n) {
        const unsigned byte = byte_at(&data[4 * i]);
        std::memcpy(to, &codewords[byte >> 4], 8);
        std::memcpy(to + n, &codewords[byte & 15], 8);
      }
      for (std::size_t i = paired; i < blocks; ++i, to += n)
        std::memcpy(to, &codewords[to_word(data.subspan(i * k, k))], 8);
      out.resize(out.size() - 8);
    } else {
      for (std::size_t i = 0; i < blocks; ++i) layout_.encode(data.subspan(i * k, k), out);
    }

    for (std::size_t i = 0; i < blocks && marks.wants_notes(); ++i) {
      note(range_at(consumed() + i * k, k), range_at(produced() + i * n, n), marks);
    }
  }

  void end(std::span<const Bit> rest, Bits& out, Marks& marks) override {
    if (rest.empty()) return;
    layout_.encode(rest, out);
    note(range_at(consumed(), rest.size()), range_at(produced(), layout_.word_size(rest.size())), marks);
  }

  void note(Range data, Range word, Marks& marks) const {
    marks.note({Mark::unit, data, word});
    if (layout_.filled) marks.note({Mark::stuffing, data, range_at(word.begin++, 1)});
    if (layout_.secded) marks.note({Mark::check, data, range_at(--word.end, 1)});
    for (std::size_t position = 1; position < word.size(); position *= 2) {
      marks.note({Mark::check, data, range_at(word.begin + layout_.index_of(position, word.size()), 1)});
    }
  }

  const HammingLayout& layout_;
  const HammingTables& tables_;
};

class HammingDecoder final : public BlockStage<Soft> {
 public:
  HammingDecoder(const HammingLayout& layout, const HammingTables& tables)
      : BlockStage(layout.word_size()), layout_(layout), tables_(tables) {}

 private:
  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    const std::size_t k = layout_.data_size(), n = layout_.word_size(), blocks = values.size() / n;
    const auto bits = hardened(values);
    marks.note_units({Mark::unit, range_at(consumed(), n), range_at(produced(), k)}, blocks);
    const auto report = [&, in = consumed(), data = produced()](std::size_t i, HammingLayout::Verdict verdict) {
      if (verdict.kind == Mark::unit) return;
      marks.add({verdict.kind, range_at(in + i * n, n), range_at(data + i * k, k), verdict.syndrome});
    };

    if (!tables_.exist()) {
      for (std::size_t i = 0; i < blocks; ++i) report(i, layout_.decode(bits.subspan(i * n, n), out));
      return;
    }
    Soft* to = grow(out, blocks * k + 4).data();
    const auto decoding_at = [decodings = tables_.decodings.data()](const Bit* word) -> const auto& {
      return decodings[byte_at(word)];
    };
    // Damaged words are noted without a branch, which heavy noise would make costly, and reported afterwards.
    for (std::size_t first = 0; first < blocks; first += 64) {
      const std::size_t end = std::min(first + 64, blocks);
      std::uint64_t damaged = 0;  // each word enters at the top
      for (const Bit* word = &bits[first * n]; word != bits.data() + end * n; word += n, to += k) {
        const auto& decoding = decoding_at(word);
        std::memcpy(to, decoding.data.data(), sizeof decoding.data);
        damaged = damaged >> 1 | decoding.damage;
      }
      for (; damaged != 0; damaged &= damaged - 1) {
        const std::size_t i = end + static_cast<std::size_t>(std::countr_zero(damaged)) - 64;
        report(i, decoding_at(&bits[i * n]).verdict);
      }
    }
    out.resize(out.size() - 4);
  }

  void end(std::span<const Soft> rest, std::vector<Soft>& out, Marks& marks) override {
    rest = rest.first(layout_.short_block(rest.size()));
    if (rest.empty()) return;
    const std::size_t before = out.size();
    const auto verdict = layout_.decode(hardened(rest), out);
    const Range word = range_at(consumed(), rest.size()), data = range_at(produced(), out.size() - before);
    marks.note({Mark::unit, word, data});
    if (verdict.kind != Mark::unit) marks.add({verdict.kind, word, data, verdict.syndrome});
  }

  std::span<const Bit> hardened(std::span<const Soft> values) {
    bits_.clear();
    append_hard(bits_, values);
    grow(bits_, 8);  // so that the last word too can be read as a byte
    return std::span(bits_).first(values.size());
  }

  const HammingLayout& layout_;
  const HammingTables& tables_;
  Bits bits_;
};

class Hamming final : public Corrector {
 public:
  explicit Hamming(HammingLayout layout) : layout_(layout), tables_(layout) {}

  [[nodiscard]] std::unique_ptr<Encoder> encoder() const override {
    return std::make_unique<HammingEncoder>(layout_, tables_);
  }
  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override {
    return std::make_unique<HammingDecoder>(layout_, tables_);
  }

  std::optional<Bits> show_encoding(std::span<const Bit> data, Working& working) const override {
    return show_each_block(data, layout_.data_size(), working,
                           [&](std::span<const Bit> block, Bits& out) { layout_.show_encoding(block, out, working); });
  }
  std::optional<Bits> show_decoding(std::span<const Soft> received, Working& working) const override {
    const std::size_t rest = received.size() % layout_.word_size();
    const Bits words = hard_bits(received.first(received.size() - rest + layout_.short_block(rest)));
    return show_each_block(words, layout_.word_size(), working,
                           [&](std::span<const Bit> word, Bits& out) { layout_.show_decoding(word, out, working); });
  }

  [[nodiscard]] bool hardens() const override { return true; }
  [[nodiscard]] std::uint64_t coded_size(std::uint64_t data_bits) const override {
    return data_bits / layout_.data_size() * layout_.word_size() + layout_.word_size(data_bits % layout_.data_size());
  }
  [[nodiscard]] std::uint64_t origin(std::uint64_t coded_position, std::uint64_t /*coded_bits*/) const override {
    return coded_position / layout_.word_size() * layout_.data_size();
  }
  [[nodiscard]] unsigned word_bits() const override { return layout_.filled ? 4 : 1; }

  [[nodiscard]] unsigned failure_bits() const override { return 3; }
  [[nodiscard]] std::optional<Codeword> single_error_codeword() const override {
    return Codeword{static_cast<unsigned>(layout_.data_size()), static_cast<unsigned>(layout_.word_size())};
  }

  [[nodiscard]] std::optional<double> failure_chance(std::uint64_t data_bits, double flip_rate) const override {
    const std::size_t rest = data_bits % layout_.data_size(), filler = layout_.filled ? 1 : 0;
    if (layout_.filled && rest > 0) return std::nullopt;  // a word could be miscorrected in its padding alone
    return chance_beyond_reach({data_bits / layout_.data_size(), layout_.word_size() - filler, layout_.word_size(rest)},
                               flip_rate);
  }

  [[nodiscard]] std::string explain(const Mark& mark) const override {
    const unsigned position = mark.detail;
    const std::string syndrome = fmt::format("syndrome {:0{}b}", position, layout_.check_bits);
    if (mark.kind == Mark::failed) return syndrome + ": more than one bit is wrong";
    if (position == 0) return syndrome + ": only the overall parity is wrong";
    const auto parity_bits = static_cast<unsigned>(std::bit_width(position));
    if (layout_.from_right) return fmt::format("{}: flip position {} from the right", syndrome, position);
    const std::string name =
        std::has_single_bit(position) ? fmt::format("p{}", parity_bits) : fmt::format("d{}", position - parity_bits);
    return fmt::format("{}: flip position {} ({})", syndrome, position, name);
  }

 private:
  HammingLayout layout_;
  HammingTables tables_;
};

}  // namespace

void add_hamming(Registry& registry) {
  registry.add(CorrectorScheme{
      .name = "hamming74",
      .summary = "Each nibble becomes the byte 0 p1 p2 d1 p3 d2 d3 d4, in which one flip is corrected. Rate 1/2.",
      .examples = {{"hamming74", "0111 0011", "00001111 01000011"}},
      .make = [](const Args&) { return std::make_unique<Hamming>(HammingLayout{.filled = true}); },
  });
  registry.add(CorrectorScheme{
      .name = "hamming",
      .summary = "Hamming's positional code, with no filler. A short last block ends at its last data bit.",
      .parameters = {whole_parameter("r", "3", 2, 16, "Parity bits in a codeword of 2^r - 1 bits."),
                     flag_parameter("secded", false, "Append overall parity, so that two flips are reported."),
                     choice_parameter("order", "left", {"left", "right"}, "The end from which positions are numbered."),
                     flag_parameter("odd", false, "Each parity bit makes its count of 1s odd.")},
      .examples = {{"hamming:r=3", "1011", "0110011"},
                   {"hamming:r=4", "1000001", "00100001001"},
                   {"hamming:r=3:secded=true", "1011 0001", "01100110 11010010"},
                   {"hamming:r=4:order=right", "1001101", "10011100101"},
                   {"hamming:r=3:secded=true:order=right:odd=true", "1011", "10111100"}},
      .make =
          [](const Args& args) {
            return std::make_unique<Hamming>(HammingLayout{.check_bits = static_cast<unsigned>(args.whole("r")),
                                                           .secded = args.flag("secded"),
                                                           .from_right = args.text("order") == "right",
                                                           .odd = args.flag("odd")});
          },
  });
}

}  // namespace linklab
