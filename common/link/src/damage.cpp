#include "damage.hpp"

#include <set>

namespace linklab {
namespace {

class BitFlipper final : public Decoder {
 public:
  BitFlipper(const std::vector<std::uint64_t>& listed, double chance, const RandomKey& key)
      : listed_(listed.begin(), listed.end()),
        chance_(chance),
        random_(key),
        next_random_(random_.failures_before_success(chance)) {}

  void push(std::span<const Soft> in, std::vector<Soft>& out, Marks& marks) override {
    const Range piece = range_at(position_, in.size());
    position_ = piece.end;
    append(out, in);
    marks.note({Mark::copy, piece, piece});
    const auto flip = [&, bits = std::span(out).last(in.size())](std::uint64_t at) {
      bits[at - piece.begin] = inverted(bits[at - piece.begin]);
      marks.add({Mark::flipped, range_at(at, 1), range_at(at, 1)});
    };
    for (auto at = listed_.lower_bound(piece.begin); at != listed_.end() && *at < piece.end; ++at) flip(*at);
    for (; next_random_ < piece.end; next_random_ += 1 + random_.failures_before_success(chance_)) {
      if (!listed_.contains(next_random_)) flip(next_random_);
    }
  }

  void finish(std::vector<Soft>& /*out*/, Marks& /*marks*/) override {}

 private:
  std::set<std::uint64_t> listed_;
  double chance_;
  Random random_;
  std::uint64_t next_random_, position_ = 0;
};

class ChipDamager final : public BlockStage<Soft> {
 public:
  ChipDamager(const std::vector<std::uint64_t>& flips, const std::vector<std::uint64_t>& drops, Alphabet alphabet)
      : BlockStage(values_per_chip(alphabet)),
        flips_(flips.begin(), flips.end()),
        drops_(drops.begin(), drops.end()),
        width_(values_per_chip(alphabet)) {}

 private:
  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    std::uint64_t written = produced();
    for (std::size_t at = 0; at < values.size(); at += width_) {
      const Range in = range_at(consumed() + at, width_);
      if (drops_.contains(in.begin / width_)) {
        marks.add({Mark::flipped, in, range_at(written, 0)});
        continue;
      }
      append(out, values.subspan(at, width_));
      marks.note({Mark::copy, in, range_at(written, width_)});
      if (flips_.contains(in.begin / width_)) {
        damage(std::span(out).last(width_));
        marks.add({Mark::flipped, in, range_at(written, width_)});
      }
      written += width_;
    }
  }

  void end(std::span<const Soft> /*rest*/, std::vector<Soft>& /*out*/, Marks& /*marks*/) override {}

  static void damage(std::span<Soft> chip) {
    const bool is_mark = chip.size() == 2 && std::max(chip[0], chip[1]) > 0;
    if (!is_mark) {
      chip[0] = inverted(chip[0]);
      return;
    }
    for (Soft& rail : chip) rail = std::min(rail, -rail);
  }

  std::set<std::uint64_t> flips_, drops_;
  unsigned width_;
};

}  // namespace

std::unique_ptr<Decoder> make_bit_flipper(const std::vector<std::uint64_t>& listed, double chance,
                                          const RandomKey& key) {
  return std::make_unique<BitFlipper>(listed, chance, key);
}

std::unique_ptr<Decoder> make_chip_damager(const std::vector<std::uint64_t>& flips,
                                           const std::vector<std::uint64_t>& drops, Alphabet alphabet) {
  return std::make_unique<ChipDamager>(flips, drops, alphabet);
}

}  // namespace linklab
