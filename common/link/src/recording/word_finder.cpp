#include "word_finder.hpp"

#include <cmath>

#include "tx/chip_count.hpp"

namespace linklab {
namespace {

// Runs the code's own decoder at every offset. At a violation, it moves to an offset that has clearly fewer ahead.
// So it never slips within a clean packet, and finds the next packet's words from its first one.
class WordFinder final : public BlockStage<Soft> {
 public:
  WordFinder(const LineCode& code, std::size_t word_chips)
      : BlockStage(values_per_chip(code.alphabet())), width_(values_per_chip(code.alphabet())) {
    for (std::size_t offset = 0; offset < word_chips; ++offset) decoders_.push_back(code.decoder());
  }

 private:
  static constexpr std::size_t words_ahead = 16, margin = 3;

  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    append(held_, values);
    violated_.resize(held_.size() / width_);
    for (std::size_t offset = 0; offset < decoders_.size(); ++offset) {
      const std::uint64_t skipped = std::min<std::uint64_t>(
          offset * width_ - std::min<std::uint64_t>(offset * width_, consumed()), values.size());
      unused_.clear();
      found_.clear();
      decoders_[offset]->push(values.subspan(skipped), unused_, found_);
      for (const Mark& mark : found_.all()) {
        const std::uint64_t chip = offset + mark.in.begin / width_;
        if (mark.kind == Mark::violation && chip % decoders_.size() == offset && chip >= position_)
          violated_[chip - position_] = 1;
      }
    }
    settle((words_ahead + 4) * decoders_.size(), out, marks);
  }

  void end(std::span<const Soft> /*rest*/, std::vector<Soft>& out, Marks& marks) override {
    settle(0, out, marks);
    for (const auto& decoder : decoders_) decoder->finish(unused_, found_);
    held_.clear();
    violated_.clear();
    position_ = written_ = 0;
  }

  // Passes on whole words, as long as `reserve` more chips are held.
  void settle(std::size_t reserve, std::vector<Soft>& out, Marks& marks) {
    const std::size_t word = decoders_.size();
    std::size_t at = 0;
    while (at + word + reserve <= violated_.size()) {
      const std::size_t slip = violated_[at] != 0 ? better_offset(at) : 0;
      for (std::size_t i = 0; i < slip; ++i)
        marks.add({Mark::slip, range_at((position_ + at + i) * width_, width_), range_at(written_, 0)});
      if (slip == 0) {
        marks.note({Mark::copy, range_at((position_ + at) * width_, word * width_), range_at(written_, word * width_)});
        append(out, std::span(held_).subspan(at * width_, word * width_));
        written_ += word * width_;
      }
      at += slip == 0 ? word : slip;
    }
    held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(at * width_));
    violated_.erase(violated_.begin(), violated_.begin() + static_cast<std::ptrdiff_t>(at));
    position_ += at;
  }

  [[nodiscard]] std::size_t better_offset(std::size_t at) const {
    const std::size_t word = decoders_.size();
    const std::size_t words = std::min(words_ahead, (violated_.size() - at) / word - 1);
    std::vector<std::size_t> counts(word);
    for (std::size_t i = 0; i < words * word; ++i) counts[i % word] += violated_[at + i];
    const auto best = std::ranges::min_element(counts);
    return *best + margin <= counts[0] ? static_cast<std::size_t>(best - counts.begin()) : 0;
  }

  std::size_t width_;
  std::vector<std::unique_ptr<Decoder>> decoders_;  // each begins one chip later
  std::vector<Soft> held_, unused_;
  std::vector<std::uint8_t> violated_;  // for each held chip, whether the word that begins there is bad
  Marks found_;
  std::uint64_t position_ = 0, written_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> make_word_finder(const LineCode& code) {
  const double word_chips = chips_per_bit(code) * code.table().word_bits();
  if (word_chips < 2 || std::abs(word_chips - std::round(word_chips)) > 1e-9) return nullptr;
  return std::make_unique<WordFinder>(code, static_cast<std::size_t>(std::round(word_chips)));
}

}  // namespace linklab
