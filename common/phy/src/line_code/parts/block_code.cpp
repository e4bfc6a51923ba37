#include "block_code.hpp"

#include <bit>
#include <cstring>
#include <optional>

#include "line_parameters.hpp"
#include "soft_word_reader.hpp"

namespace linklab {
namespace {

enum BlockRule : std::uint8_t { forbidden_word = 1, wrong_disparity, control_word };

struct Alignment {
  unsigned window;
  unsigned acquire, hold;  // the most bad words that a window may have, before and after the first lock
};

// Sums over every word sent and every word received.
std::optional<ErrorRates> block_errors(const WordBook& book, const ErrorRates& chips) {
  if (!chips.independent) return std::nullopt;
  std::array<double, 2> wrong{};
  for (unsigned bits = 0; bits < 1U << book.word_bits(); ++bits) {
    for (unsigned word = 0; word < 1U << book.word_chips(); ++word) {
      wrong.at(bits & 1) += std::popcount(bits ^ book.meaning_of(word).bits) *
                            chips.chance(book.word_for(bits, false), word, book.word_chips());
    }
  }
  const double count = book.word_bits() << (book.word_bits() - 1);
  return ErrorRates{wrong[0] / count, wrong[1] / count, book.word_bits() == 1};
}

// Adds a word to a step whose next state is the disparity.
void send_row(const WordBook& book, const WordBook::Row& row, CodeRule::Step& sent) {
  const unsigned word = sent.next == 1 ? row.word_plus : row.word;
  for (unsigned i = book.word_chips(); i-- > 0;) sent.chips += (word >> i & 1) != 0 ? '+' : '-';
  sent.next = book.meaning_of(word).plus_after.at(sent.next == 1 ? 1 : 0) ? 1 : 0;
}

// The state's lowest bit is set while the running disparity is positive. Above it is 1 + a nibble that waits, or 0.
CodeRule block_rule(const WordBook& book, Alphabet alphabet, WordOrder order, bool reads_by_table) {
  const auto send = [&book](CodeRule::Step sent, unsigned bits) {
    send_row(book, book.rows()[bits], sent);
    return sent;
  };
  const auto send_waiting = [=](CodeRule::Step sent, CodeRule::State state) {
    return state > 1 ? send(std::move(sent), static_cast<unsigned>(state / 2 - 1)) : sent;
  };
  const auto step = [=](CodeRule::State state, unsigned bits) -> CodeRule::Step {
    if (order == WordOrder::low_nibble_first && state <= 1) return {"", state + 2 * CodeRule::State{bits + 1}};
    return send_waiting(send({"", state % 2}, bits), state);
  };
  CodeRule rule{.alphabet = alphabet,
                .word_bits = book.word_bits(),
                .step = step,
                .tail =
                    [=](CodeRule::State state) {
                      return send_waiting({"", state % 2}, state).chips;
                    },
                .rules = {"every word is in the code's table", "each word suits the running disparity",
                          "control symbols are not data"}};
  if (reads_by_table && !book.has_disparity() && book.word_bits() + book.word_chips() <= 18) {
    rule.error_rate = [book](const ChipErrors& errors) { return block_errors(book, errors.single); };
  }
  return rule;
}

// The state's lowest bit is the disparity. Above it are whether a packet is open, and whether its length is odd.
CodeRule packet_rule(const WordBook& book, CodeRule rule) {
  const auto send = [&book](CodeRule::Step& sent, std::string_view name) {
    send_row(book, *std::ranges::find(book.rows(), name, &WordBook::Row::name), sent);
  };
  rule.step = [=, &book](CodeRule::State state, unsigned bits) {
    CodeRule::Step sent{"", state % 2};
    state < 2 ? send(sent, "K27.7") : send_row(book, book.rows()[reflect(bits, 8)], sent);
    sent.next += state < 4 ? 4 : 2;
    return sent;
  };
  // Idles begin on an even word, and leave the disparity negative.
  rule.tail = [=](CodeRule::State state) {
    CodeRule::Step sent{"", state % 2};
    if (state < 2) return sent.chips;
    send(sent, "K29.7");
    for (int extension = state < 4 ? 1 : 2; extension > 0; --extension) send(sent, "K23.7");
    for (int idle = 0; idle < 5; ++idle) {
      send(sent, "K28.5");
      send(sent, sent.next == 1 ? "D16.2" : "D5.6");
    }
    return sent.chips;
  };
  return rule;
}

class BlockDecoder final : public Decoder {
 public:
  BlockDecoder(const WordBook& book, std::optional<Alignment> alignment, WordOrder order, bool soft)
      : book_(book),
        alignment_(alignment),
        swap_(order == WordOrder::low_nibble_first ? 4 : 0),
        packets_(order == WordOrder::packets) {
    for (unsigned bits = 0; bits < 1U << book.word_bits(); ++bits)
      append_word(spelled_, packets_ ? reflect(bits, 8) : bits, book.word_bits());
    grow(spelled_, 16);
    if (soft) soft_reader_.emplace(book);
  }

  void push(std::span<const Soft> in, std::vector<Soft>& out, Marks& marks) override {
    append_hard(chips_, in);
    if (soft_reader_) append(soft_chips_, in);
    const std::size_t size = chips_.size();
    grow(chips_, 16);  // words are read sixteen chips at a time
    std::size_t at = 0;
    while (true) {
      if (state_.slipping && at < size) slip(at++, marks);
      std::size_t words = (size - at) / book_.word_chips();
      if (alignment_) words = std::min<std::size_t>(words, alignment_->window - state_.window_words);
      if (words == 0) break;
      const unsigned bad = decode_words(at, words, marks);
      for (std::size_t i = 0; soft_reader_ && i < words; ++i)
        soft_reader_->read(std::span(soft_chips_).subspan(at + i * book_.word_chips(), book_.word_chips()),
                           grow(soft_bits_, book_.word_bits()));
      at += words * book_.word_chips();
      if (alignment_) judge_window(static_cast<unsigned>(words), bad);
    }
    chips_.resize(size);
    chips_.erase(chips_.begin(), chips_.begin() + static_cast<std::ptrdiff_t>(at));
    if (soft_reader_) soft_chips_.erase(soft_chips_.begin(), soft_chips_.begin() + static_cast<std::ptrdiff_t>(at));
    state_.chip += at;
    deliver(swap_ == 0 ? bits_.size() : bits_.size() / 8 * 8, out);  // a low nibble waits for its high one
  }

  void finish(std::vector<Soft>& out, Marks& marks) override {
    deliver(bits_.size(), out);
    soft_chips_.clear();
    // A signal that had to be aligned may well end within a word.
    if (!chips_.empty() && !alignment_)
      marks.add({Mark::violation, range_at(state_.chip, chips_.size()), range_at(state_.bit, 0)});
    chips_.clear();
    state_ = {};
  }

 private:
  struct State {
    std::uint64_t chip = 0, bit = 0;  // of the first chip that is held, and of the next bit
    unsigned plus = 0;
    bool locked = false, slipping = false;
    bool disparity_known = false;
    unsigned window_words = 0, window_bad = 0;
  };

  // Returns how many were bad.
  unsigned decode_words(std::size_t at, std::size_t words, Marks& marks) {
    const unsigned n = book_.word_chips(), m = book_.word_bits();
    const auto mark_at = [&](std::size_t i, Mark::Kind kind, unsigned detail = 0) {
      return Mark{kind, range_at(state_.chip + at + i * n, n), range_at((state_.bit + i * m) ^ swap_, m), detail};
    };
    for (std::size_t i = 0; i < words && marks.wants_notes(); ++i) marks.note(mark_at(i, Mark::unit));

    Bit* bits = grow(bits_, words * m + 16).data();
    const Bit* const spelled = spelled_.data();
    const Bit* word = &chips_[at];
    const WordBook::Meaning* const meanings = &book_.meaning_of(0);
    unsigned plus = state_.plus, bad = 0;
    bool known = state_.disparity_known || (!alignment_ && !packets_);
    for (std::size_t i = 0; i < words; ++i, word += n, bits += m) {
      const WordBook::Meaning& meaning =
          meanings[(unsigned{byte_at(word)} << 8 | (n > 8 ? byte_at(word + 8) : 0U)) >> (16 - n)];
      std::memcpy(bits, spelled + std::size_t{meaning.bits} * m, 16);
      if (!meaning.sent_while[plus] || meaning.control) [[unlikely]] {
        const bool suits = meaning.sent_while[plus] || (!known && !meaning.forbidden());
        if (!suits) {
          ++bad;
          marks.add(mark_at(i, Mark::violation, meaning.forbidden() ? forbidden_word : wrong_disparity));
        } else if (meaning.control && packets_) {
          constexpr std::size_t start = 0xFB, preamble = 0x55;
          if (meaning.bits == start) std::memcpy(bits, spelled + preamble * m, 8);
          if (meaning.bits != start) marks.add(mark_at(i, Mark::control, meaning.bits));
        } else if (meaning.control) {
          marks.add(mark_at(i, Mark::violation, control_word));
        }
        if (meaning.sent_while[plus ^ 1] && !meaning.sent_while[plus]) plus ^= 1;
      }
      if (!known) known = meaning.sent_while[0] != meaning.sent_while[1];
      plus = static_cast<unsigned>(meaning.plus_after[plus]);
    }
    bits_.resize(bits_.size() - 16);
    state_.plus = plus;
    state_.disparity_known = known;
    state_.bit += words * m;
    return bad;
  }

  void deliver(std::size_t count, std::vector<Soft>& out) {
    const auto take = [&](auto& held, const auto& write) {
      for (std::size_t at = 0; at + 8 <= count && swap_ != 0; at += 8)
        std::swap_ranges(&held[at], &held[at + 4], &held[at + 4]);
      write(std::span(held).first(count));
      held.erase(held.begin(), held.begin() + static_cast<std::ptrdiff_t>(count));
    };
    if (soft_reader_) take(soft_bits_, [&](std::span<const Soft> values) { append(out, values); });
    take(bits_, [&](std::span<const Bit> bits) {
      if (!soft_reader_) append_soft(out, bits);
    });
  }

  void judge_window(unsigned words, unsigned bad) {
    state_.window_words += words;
    state_.window_bad += bad;
    if (!alignment_ || state_.window_words < alignment_->window) return;
    state_.slipping = state_.window_bad > (state_.locked ? alignment_->hold : alignment_->acquire);
    state_.locked = state_.locked || !state_.slipping;
    state_.window_words = state_.window_bad = 0;
  }

  void slip(std::size_t at, Marks& marks) {
    marks.add({Mark::slip, range_at(state_.chip + at, 1), range_at(state_.bit, 0)});
    state_.slipping = state_.disparity_known = false;
  }

  const WordBook& book_;
  std::optional<Alignment> alignment_;
  unsigned swap_;  // xored with a word's place among the bits
  bool packets_;
  State state_;
  Bits chips_, bits_;
  std::optional<SoftWordReader> soft_reader_;
  std::vector<Soft> soft_chips_, soft_bits_;  // with a soft reader, the values of those
  Bits spelled_;  // every value of the bits, one after another, to be copied sixteen at a time
};

class BlockCode final : public LineCode {
 public:
  BlockCode(WordBook book, Alphabet alphabet, std::optional<Alignment> alignment, WordOrder order, bool soft)
      : LineCode(order == WordOrder::packets ? packet_rule(book, block_rule(book, alphabet, order, false))
                                             : block_rule(book, alphabet, order, !alignment && !soft)),
        book_(std::move(book)),
        alignment_(alignment),
        order_(order),
        soft_(soft && order != WordOrder::packets) {}

  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override {
    return std::make_unique<BlockDecoder>(book_, alignment_, order_, soft_);
  }
  [[nodiscard]] bool hardens() const override { return !soft_; }
  [[nodiscard]] bool finds_word_boundary() const override { return alignment_.has_value(); }
  [[nodiscard]] bool can_slip() const override { return alignment_.has_value(); }
  [[nodiscard]] const WordBook* word_book() const override { return &book_; }

 private:
  WordBook book_;
  std::optional<Alignment> alignment_;
  WordOrder order_;
  bool soft_;
};

}  // namespace

std::vector<Parameter> block_code_parameters() {
  return {levels_parameter(), flag_parameter("align", false, "Find the word boundary, by slipping one chip at a time."),
          whole_parameter("window", "64", 1, 65536, "With align: the words in which bad ones are counted."),
          whole_parameter("acquire", "8", 0, 65535,
                          "With align: slip if a window has more bad words, before the first lock."),
          whole_parameter("hold", "4", 0, 65535, "With align: the same, after the first lock.")};
}

std::unique_ptr<LineCode> make_block_code(WordBook book, const Args& args, WordOrder order) {
  const auto count = [&](const char* name) {
    if (args.given(name) && !args.flag("align")) args.refuse(std::string(name) + " has no effect without align=true");
    return static_cast<unsigned>(args.whole(name));
  };
  const Alignment alignment{count("window"), count("acquire"), count("hold")};
  if (std::max(alignment.acquire, alignment.hold) >= alignment.window) {
    args.refuse("acquire and hold must be below window, or it would never slip");
  }
  return std::make_unique<BlockCode>(std::move(book), two_levels(args),
                                     args.flag("align") ? std::optional(alignment) : std::nullopt, order,
                                     args.surroundings().soft_output);
}

}  // namespace linklab
