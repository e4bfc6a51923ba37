#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>

#include "block/block_code.hpp"
#include "field/byte_divider.hpp"
#include "field/error_locator.hpp"
#include "linklab/coding/crc.hpp"
#include "linklab/core/registry.hpp"
#include "long_division.hpp"

namespace linklab {
namespace {

constexpr unsigned longest_bch_reach = 512;

// A binary generator that has a root also has its square. So roots come in families, and only some sizes exist.
struct BchDesigns {
  struct Design {
    std::size_t check_bits;
    unsigned reach;
  };

  std::vector<Galois::Element> roots;  // a design takes the first `check_bits` of them
  std::vector<Design> designs;

  BchDesigns(const Galois& field, std::size_t n) {
    std::vector<bool> taken(field.order());
    for (unsigned reach = 1; 2 * reach < field.order() && reach <= longest_bch_reach; ++reach) {
      for (unsigned exponent = 2 * reach - 1; !taken[exponent]; exponent = 2 * exponent % field.order()) {
        taken[exponent] = true;
        roots.push_back(field.power(exponent));
      }
      if (roots.size() >= n) break;
      if (designs.empty() || designs.back().check_bits < roots.size()) designs.push_back({roots.size(), reach});
      designs.back().reach = reach;
    }
  }
};

// What x^checks, and the seven powers after it, leave when they are divided by the generator.
std::vector<Bits> first_remainders(const Bits& generator) {
  std::vector<Bits> remainders = {Bits(generator.begin() + 1, generator.end())};
  while (remainders.size() < 8) {
    const Bits& last = remainders.back();
    Bits next(last.size());
    for (std::size_t at = 0; at < next.size(); ++at)
      next[at] = (at + 1 < last.size() ? last[at + 1] : 0) ^ (last[0] & remainders[0][at]);
    remainders.push_back(std::move(next));
  }
  return remainders;
}

Bits highest_first(const Galois::Polynomial& binary) { return {binary.rbegin(), binary.rend()}; }

class Bch final : public BoundedDistanceCode {
 public:
  Bch(const Galois& field, std::span<const Galois::Element> roots, std::size_t data_bits, unsigned errors)
      : BoundedDistanceCode({data_bits, roots.size()}, 2 * errors + 1),
        field_(field),
        generator_(highest_first(field.with_roots(roots))),
        divider_(first_remainders(generator_)) {}

  [[nodiscard]] std::unique_ptr<WordCoder> coder() const override { return std::make_unique<Coder>(*this); }
  [[nodiscard]] std::string design() const override {
    return fmt::format("{} The generator {} has the roots a^1 to a^{}, so the code corrects {}.", field_.description(),
                       polynomial_text(generator_), 2 * reach(), reach());
  }

 private:
  class Coder final : public WordCoder {
   public:
    explicit Coder(const Bch& code)
        : code_(code), field_(code.field_), runs_(field_), locator_(field_, {1, 1, 2 * code.reach(), true}) {}

    void encode(std::span<const Bit> data, std::span<Bit> word) override {
      std::ranges::copy(data, word.begin());
      code_.divider_.divide(data, remainder_);
      code_.divider_.write(remainder_, word.subspan(data.size()));
    }

    void decode(std::span<ReceivedWord> words) override {
      for (ReceivedWord& word : words) {
        bits_.clear();
        append_hard(bits_, word.values);
        const auto data = std::span(bits_).first(word.data.size());
        code_.divider_.divide(data, remainder_);
        if (code_.divider_.add(std::span(bits_).subspan(data.size()), remainder_)) correct(word);
        std::ranges::copy(data, word.data.begin());
      }
    }

    void show_encoding(std::span<const Bit> data, Working& working) override {
      show_cyclic_checks(data, code_.generator_, working);
    }

    void show_decoding(const ReceivedWord& word, Working& working) override {
      show_cyclic_remainder(word.values, code_.generator_, working);
      if (word.outcome != Mark::unit) locator_.show(syndromes_, word.outcome == Mark::mended, working);
    }

   private:
    // The word has the same values at the generator's roots as its remainder. Those at even powers are squares.
    void find_syndromes() {
      const std::size_t highest = code_.shape().check_bits - 1, reach = code_.reach();
      odd_.assign(reach, 0);
      for (std::size_t word = 0; word < remainder_.size(); ++word) {
        for (std::uint64_t rest = remainder_[word]; rest != 0; rest &= rest - 1) {
          const auto degree = static_cast<unsigned>(highest + std::countr_zero(rest) - (64 * word + 63));
          runs_.add(degree, std::min(2 * degree, 2 * degree - field_.order()), odd_);
        }
      }
      syndromes_.resize(2 * reach);
      for (std::size_t i = 0; i < reach; ++i) {
        syndromes_[2 * i] = odd_[i];
        syndromes_[2 * i + 1] = field_.times(syndromes_[i], syndromes_[i]);
      }
    }

    void correct(ReceivedWord& word) {
      find_syndromes();
      word.outcome = locator_.find(syndromes_, bits_.size()) ? Mark::mended : Mark::failed;
      if (word.outcome == Mark::failed) return;
      word.detail = static_cast<unsigned>(locator_.places().size());
      for (const unsigned place : locator_.places()) bits_[bits_.size() - 1 - place] ^= 1;
    }

    const Bch& code_;
    const Galois& field_;
    PowerRuns runs_;
    ErrorLocator locator_;
    Bits bits_;
    ByteDivider::Register remainder_;
    Galois::Polynomial odd_, syndromes_;
  };

  Galois field_;
  Bits generator_;
  ByteDivider divider_;
};

[[noreturn]] void refuse_bch_size(const Args& args, std::span<const BchDesigns::Design> designs) {
  constexpr std::size_t listed = 12;
  const std::uint64_t n = args.whole("n"), k = args.whole("k");
  if (designs.empty()) args.refuse(fmt::format("n={} leaves no room for data beside the checks; give a larger n", n));
  const auto above = static_cast<std::size_t>(
      std::ranges::count_if(designs, [&](const BchDesigns::Design& design) { return n - design.check_bits > k; }));
  const auto near = at_most(designs.subspan(above - std::min(above, listed / 2)), listed);
  std::vector<std::string> sizes;
  for (const auto& [check_bits, reach] : near)
    sizes.push_back(fmt::format("{} ({}{})", n - check_bits, sizes.empty() ? "which corrects " : "", reach));
  args.refuse(fmt::format("there is no code with n={} and k={}. {} {}", n, k,
                          near.size() < designs.size() ? "The nearest have k =" : "k can be", fmt::join(sizes, ", ")));
}

std::unique_ptr<Corrector> make_bch(const Args& args) {
  const auto n = static_cast<std::size_t>(args.whole("n")), k = static_cast<std::size_t>(args.whole("k"));
  const Galois field = Galois::chosen_by(args, static_cast<unsigned>(std::bit_width(n)));
  if (n > field.order())
    args.refuse(fmt::format("with a poly of the degree {}, n can be at most {}", field.bits(), field.order()));
  const BchDesigns all(field, n);
  const auto design = std::ranges::find(all.designs, n - k, &BchDesigns::Design::check_bits);
  if (design == all.designs.end()) refuse_bch_size(args, all.designs);
  return std::make_unique<Bch>(field, std::span(all.roots).first(n - k), k, design->reach);
}

}  // namespace

void add_bch(Registry& registry) {
  constexpr unsigned longest = (1U << Galois::most_bits) - 1;
  registry.add(CorrectorScheme{
      .name = "bch",
      .summary = "A binary BCH code: n - k check bits follow each k, and up to 512 flips are corrected, as the sizes "
                 "allow. The last block is shortened.",
      .parameters = {whole_parameter("n", "255", 3, longest, "Bits in a codeword. Below 2^m - 1, it is shortened."),
                     whole_parameter("k", "231", 1, longest - 1, "Bits of data in it. A wrong k lists the right ones."),
                     field_parameter("", "The field's polynomial. Without it, the usual one of the least degree.")},
      .examples = {{"bch:n=15:k=7", "1000000", "1000000 11101000"}},
      .make = make_bch,
  });
}

}  // namespace linklab
