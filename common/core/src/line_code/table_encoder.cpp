#include <cstring>

#include "linklab/core/line_code.hpp"

namespace linklab {
namespace {

// Encodes any line code by walking its table.
class TableEncoder final : public BlockStage<Bit> {
 public:
  explicit TableEncoder(const CodeTable& table) : BlockStage(table.word_bits()), table_(table) {
    while (table.word_bits() * (words_per_leap_ + 1) <= 8 && table.states() << leap_bits() <= max_leaps / 2) {
      ++words_per_leap_;
    }
  }

 private:
  // Several steps at once, with their chips in a pool from which they are copied in whole chunks.
  struct Leap {
    std::uint32_t offset, size, next;
  };
  static constexpr std::size_t chunk = 16;
  static constexpr std::size_t max_leaps = 1024;
  static constexpr std::size_t bits_worth_leaps = 512;

  [[nodiscard]] unsigned leap_bits() const { return words_per_leap_ * table_.word_bits(); }

  void tabulate_leaps() {
    const unsigned word_bits = table_.word_bits();
    for (std::uint32_t start = 0; start < table_.states(); ++start) {
      for (unsigned words = 0; words < 1U << leap_bits(); ++words) {
        Leap leap{static_cast<std::uint32_t>(pool_.size()), 0, start};
        for (unsigned left = words_per_leap_; left-- > 0;) {
          const auto& entry = table_.at(leap.next, words >> left * word_bits & ((1U << word_bits) - 1));
          append(pool_, entry.values);
          leap.next = entry.next;
        }
        leap.size = static_cast<std::uint32_t>(pool_.size() - leap.offset);
        longest_leap_ = std::max<std::size_t>(longest_leap_, leap.size);
        leaps_.push_back(leap);
      }
    }
    grow(pool_, round_up(longest_leap_, chunk));
  }

  void run(std::span<const Bit> bits, Bits& out, Marks& marks) override {
    const std::size_t start = out.size();
    std::size_t done = 0;
    while (done < bits.size()) {
      if (!marks.wants_notes()) done += leap(bits.subspan(done), out);
      if (done == bits.size()) break;
      const auto word = bits.subspan(done, table_.word_bits());
      done += word.size();
      step(static_cast<unsigned>(to_word(word)), consumed() + done, produced() + out.size() - start, out, marks);
    }
  }

  void end(std::span<const Bit> rest, Bits& out, Marks& marks) override {
    const std::size_t start = out.size();
    const std::uint64_t bits_end = consumed() + rest.size();
    if (!rest.empty()) {
      const auto padded = static_cast<unsigned>(to_word(rest) << (table_.word_bits() - rest.size()));
      step(padded, bits_end, produced(), out, marks);
    }
    const Bits& tail = table_.tail(state_);
    if (!tail.empty())
      marks.note({Mark::unit, {unit_start_, bits_end}, range_at(produced() + out.size() - start, tail.size())});
    append(out, tail);
    state_ = 0;
    unit_start_ = 0;
  }

  // Encodes all but the last few bits, and returns how many it took.
  std::size_t leap(std::span<const Bit> bits, Bits& out) {
    const unsigned width = leap_bits();
    if (width > 8 || bits.size() < 8) return 0;
    if (leaps_.empty()) {
      // Analysis encodes thousands of short messages, which would never repay the table.
      if (consumed() + bits.size() < bits_worth_leaps) return 0;
      tabulate_leaps();
    }

    const std::size_t count = (bits.size() - 8) / width + 1;
    const std::size_t copied = round_up(longest_leap_, chunk);
    Bit* to = grow(out, count * longest_leap_ + copied).data();
    // Local copies: a store of bytes could otherwise change any member, and each would be loaded again.
    const Leap* const leaps = leaps_.data();
    const Bit* const pool = pool_.data();
    std::size_t state = state_;
    for (std::size_t i = 0; i < count; ++i) {
      const Leap next = leaps[state << width | byte_at(&bits[i * width]) >> (8 - width)];
      for (std::size_t at = 0; at < copied; at += chunk) std::memcpy(to + at, pool + next.offset + at, chunk);
      to += next.size;
      state = next.next;
    }
    state_ = state;
    out.resize(static_cast<std::size_t>(to - out.data()));
    return count * width;
  }

  void step(unsigned word, std::uint64_t bits_end, std::uint64_t position, Bits& out, Marks& marks) {
    const CodeTable::Entry& entry = table_.at(state_, word);
    state_ = entry.next;
    if (entry.values.empty()) return;
    append(out, entry.values);

    const Range bits{unit_start_, bits_end};
    unit_start_ = bits_end;
    marks.note({Mark::unit, bits, range_at(position, entry.values.size())});
    const unsigned width = values_per_chip(table_.alphabet());
    for (std::size_t chip = 0; chip < entry.labels.size(); ++chip) {
      const auto label = static_cast<unsigned char>(entry.labels[chip]);
      if (label != ' ')
        marks.note({label == 'S' ? Mark::stuffing : Mark::substitution, bits, range_at(position + chip * width, width),
                    label});
    }
  }

  const CodeTable& table_;
  unsigned words_per_leap_ = 1;
  std::vector<Leap> leaps_;
  Bits pool_;
  std::size_t longest_leap_ = 0;
  std::size_t state_ = 0;
  std::uint64_t unit_start_ = 0;  // the first bit that has no chips yet; kept only while notes are wanted
};

}  // namespace

std::unique_ptr<Encoder> LineCode::encoder() const { return std::make_unique<TableEncoder>(table_); }

}  // namespace linklab
