#include <fmt/format.h>

#include <bit>
#include <numeric>
#include <optional>

#include "block/block_code.hpp"
#include "field/byte_divider.hpp"
#include "field/error_locator.hpp"
#include "linklab/coding/linear_code.hpp"
#include "linklab/core/registry.hpp"

namespace linklab {
namespace {

constexpr unsigned most_check_symbols = 1024;

// Zeros fill the last symbol. Those of a byte are sent. Those of other symbols are not, or a frame's length would no
// longer tell how many bytes it holds.
class ReedSolomon final : public BoundedDistanceCode {
 public:
  ReedSolomon(Galois field, std::size_t data_symbols, ErrorLocator::Roots roots)
      : BoundedDistanceCode(
            {field.bits() * data_symbols, std::size_t{field.bits()} * roots.count, field.bits() == 8 ? 8U : 1U},
            roots.count + 1, field.bits()),
        field_(std::move(field)),
        roots_(roots) {
    Galois::Polynomial values;
    for (unsigned i = 0; i < roots.count; ++i) values.push_back(field_.power(root_exponent(i)));
    generator_ = field_.with_roots(values);
    if (field_.bits() != 8) return;
    std::vector<Bits> multiples(8);
    for (unsigned bit = 0; bit < 8; ++bit) {
      for (std::size_t degree = roots.count; degree-- > 0;)
        append_word(multiples[bit], field_.times(static_cast<Galois::Element>(1U << bit), generator_[degree]), 8);
    }
    divider_.emplace(multiples);
  }

  [[nodiscard]] std::unique_ptr<WordCoder> coder() const override { return std::make_unique<Coder>(*this); }
  [[nodiscard]] std::string design() const override {
    return fmt::format(
        "A symbol has {} bits. {} The generator has {} roots from a^{} on, and from x^0 up its coefficients "
        "are {}. The checks are the remainder of the data, shifted up, by the generator.",
        field_.bits(), field_.description(), roots_.count, root_exponent(0), field_.as_powers(generator_));
  }
  [[nodiscard]] unsigned failure_bits() const override { return reach() + 4; }

 private:
  class Coder final : public WordCoder {
   public:
    explicit Coder(const ReedSolomon& code)
        : code_(code), field_(code.field_), runs_(field_), locator_(field_, code.roots_) {}

    void encode(std::span<const Bit> data, std::span<Bit> word) override {
      const std::size_t check_bits = code_.shape().check_bits;
      bits_.assign(data.begin(), data.end());
      bits_.resize(round_up(data.size(), field_.bits()));
      std::copy_n(bits_.begin(), word.size() - check_bits, word.begin());
      write_checks(bits_, word.last(check_bits));
    }

    void decode(std::span<ReceivedWord> words) override {
      for (ReceivedWord& word : words) {
        bits_.clear();
        append_hard(bits_, word.values.first(word.data.size()));
        bits_.resize(round_up(word.data.size(), field_.bits()));
        append_hard(bits_, word.values.subspan(word.data.size()));
        if (find_syndromes()) correct(word);
        std::copy_n(bits_.begin(), word.data.size(), word.data.begin());
      }
    }

    void show_decoding(const ReceivedWord& word, Working& working) override {
      if (word.outcome != Mark::unit) locator_.show(syndromes_, word.outcome == Mark::mended, working);
      if (word.outcome != Mark::mended) return;
      working.say(
          fmt::format("By Forney's formula, the errors there are {}.", field_.as_powers(locator_.values(syndromes_))));
    }

   private:
    void write_checks(std::span<const Bit> data, std::span<Bit> checks) {
      if (code_.divider_) {
        code_.divider_->divide(data, register_);
        return code_.divider_->write(register_, checks);
      }
      const std::size_t width = field_.bits(), count = code_.roots_.count;
      remainder_.assign(count + 1, 0);  // the highest term first
      for (std::size_t at = 0; at < data.size(); at += width) {
        const auto factor = static_cast<Galois::Element>(to_word(data.subspan(at, width)) ^ remainder_[0]);
        for (std::size_t i = 0; i < count; ++i)
          remainder_[i] = remainder_[i + 1] ^ field_.times(factor, code_.generator_[count - 1 - i]);
      }
      for (std::size_t i = 0; i < count; ++i) write_word(remainder_[i], checks.subspan(i * width, width));
    }

    // The word has the same values at the generator's roots as its remainder. Returns false for a codeword.
    bool find_syndromes() {
      const std::size_t width = field_.bits(), count = code_.roots_.count;
      const auto received = std::span(bits_).last(count * width);
      checks_.resize(received.size());
      write_checks(std::span(bits_).first(bits_.size() - received.size()), checks_);
      if (std::ranges::equal(checks_, received)) return false;
      add_modulo_2(checks_, received);
      syndromes_.assign(count, 0);
      const unsigned order = field_.order(), first_root = code_.root_exponent(0);
      for (unsigned degree = 0; degree < count; ++degree) {
        const auto symbol = std::span(checks_).subspan((count - 1 - degree) * width, width);
        const auto term = static_cast<Galois::Element>(width == 8 ? byte_at(symbol.data()) : to_word(symbol));
        if (term == 0) continue;
        runs_.add((field_.log(term) + degree * first_root) % order, degree * code_.roots_.step % order, syndromes_);
      }
      return true;
    }

    void correct(ReceivedWord& word) {
      const std::size_t width = field_.bits();
      word.outcome = Mark::failed;
      if (!locator_.find(syndromes_, bits_.size() / width)) return;
      const auto errors = locator_.values(syndromes_);
      const unsigned unsent = (1U << (bits_.size() - word.values.size())) - 1;
      for (std::size_t i = 0; i < errors.size(); ++i) {
        if (locator_.places()[i] == code_.roots_.count && (errors[i] & unsent) != 0) return;
      }
      word.outcome = Mark::mended;
      word.detail = static_cast<unsigned>(errors.size());
      for (std::size_t i = 0; i < errors.size(); ++i) {
        Bit* const lowest = &bits_[bits_.size() - 1 - width * locator_.places()[i]];
        for (unsigned rest = errors[i]; rest != 0; rest &= rest - 1) *(lowest - std::countr_zero(rest)) ^= 1;
      }
    }

    const ReedSolomon& code_;
    const Galois& field_;
    PowerRuns runs_;
    ErrorLocator locator_;
    Bits bits_, checks_;
    ByteDivider::Register register_;
    Galois::Polynomial remainder_, syndromes_;
  };

  [[nodiscard]] unsigned root_exponent(unsigned index) const {
    return static_cast<unsigned>(std::uint64_t{roots_.step} * (roots_.first + index) % field_.order());
  }

  Galois field_;
  ErrorLocator::Roots roots_;
  Galois::Polynomial generator_;
  std::optional<ByteDivider> divider_;  // where a symbol is a byte
};

std::unique_ptr<Corrector> make_reed_solomon(const Args& args) {
  const auto n = static_cast<unsigned>(args.whole("n")), k = static_cast<unsigned>(args.whole("k"));
  const auto wanted_bits = static_cast<unsigned>(args.given("m") ? args.whole("m") : 0);
  Galois field =
      Galois::chosen_by(args, wanted_bits > 0 ? wanted_bits : std::max(static_cast<unsigned>(std::bit_width(n)), 8U));
  if (wanted_bits > 0 && wanted_bits != field.bits())
    args.refuse(fmt::format("poly has the degree {}, but m={}; give only one of them", field.bits(), wanted_bits));
  if (n > field.order()) {
    args.refuse(
        fmt::format("with symbols of {} bits, n can be at most {}, and it is {}. Give n and k, or a larger field",
                    field.bits(), field.order(), n));
  }
  if (k >= n || n - k > most_check_symbols) {
    args.refuse(fmt::format("with n={}, k must be from {} to {}, and it is {}", n,
                            n - std::min(n - 1, most_check_symbols), n - 1, k));
  }
  const ErrorLocator::Roots roots{static_cast<unsigned>(args.whole("first-root")),
                                  static_cast<unsigned>(args.whole("prim")), n - k};
  if (std::max(roots.first, roots.step) >= field.order())
    args.refuse(fmt::format("in this field, first-root and prim can be at most {}", field.order() - 1));
  if (std::gcd(roots.step, field.order()) != 1)
    args.refuse(fmt::format("prim must have no factor in common with {}", field.order()));
  return std::make_unique<ReedSolomon>(std::move(field), k, roots);
}

}  // namespace

void add_reed_solomon(Registry& registry) {
  constexpr unsigned longest = (1U << Galois::most_bits) - 1;
  registry.add(CorrectorScheme{
      .name = "rs",
      .aliases = {"reed-solomon"},
      .summary = "Reed-Solomon: n - k check symbols follow each k, and half as many wrong ones are corrected. The last "
                 "block is shortened.",
      .parameters = {field_parameter("0x11d", "The field's polynomial. Its degree is the bits in a symbol."),
                     whole_parameter("first-root", "0", 0, longest - 1, "The exponent of the generator's first root."),
                     whole_parameter("prim", "1", 1, longest - 1, "The step between its roots' exponents."),
                     whole_parameter("n", "255", 2, longest, "Symbols in a codeword, of which 1024 may be checks."),
                     whole_parameter("k", "223", 1, longest - 1, "Symbols of data in it."),
                     whole_parameter("m", "", Galois::fewest_bits, Galois::most_bits,
                                     "Bits in a symbol, in place of poly. Without either: 8, or as many as n needs.")},
      .examples = {{"rs", "00000000", std::string(std::size_t{8} * 33, '0')},
                   {"rs:first-root=1:n=7:k=3:m=3", "111 011 010", "111 011 010 101 110 100 001"}},
      .make = make_reed_solomon,
  });
}

}  // namespace linklab
