#include "damage.hpp"

#include <optional>
#include <set>
#include <utility>

namespace linklab {
namespace {

// The places of random flips, in order. The channel is good or bad in turn, and each state has its own flip rate.
class RandomFlips {
 public:
  RandomFlips(const ChannelOptions& channel, const RandomKey& key) : channel_(channel), random_(key) {
    // A burst of frames begins at any moment of the channel's life.
    const double bad_share = channel.burst_rate / (channel.burst_rate + 1 / channel.burst_length);
    bad_ = channel.burst_rate > 0 && random_.uniform() < bad_share;
    state_end_ = state_length();
  }

  // The next flip before `end`, if there is one.
  std::optional<std::uint64_t> next(std::uint64_t end) {
    while (true) {
      if (!pending_)
        pending_ = from_ + random_.failures_before_success(bad_ ? channel_.burst_flip_rate : channel_.flip_rate);
      if (std::min(*pending_, state_end_) >= end) return std::nullopt;
      const std::uint64_t flip = *std::exchange(pending_, std::nullopt);
      from_ = std::min(flip + 1, state_end_);
      if (flip < state_end_) return flip;
      bad_ = !bad_;
      state_end_ += state_length();
    }
  }

 private:
  std::uint64_t state_length() {
    return 1 + random_.failures_before_success(bad_ ? 1 / channel_.burst_length : channel_.burst_rate);
  }

  const ChannelOptions& channel_;
  Random random_;
  bool bad_;
  std::uint64_t from_ = 0, state_end_;
  std::optional<std::uint64_t> pending_;
};

class BitFlipper final : public Decoder {
 public:
  BitFlipper(const std::vector<std::uint64_t>& listed, const ChannelOptions& channel, const RandomKey& key)
      : listed_(listed.begin(), listed.end()), random_(channel, key) {}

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
    while (const auto at = random_.next(piece.end)) {
      if (!listed_.contains(*at)) flip(*at);
    }
  }

  void finish(std::vector<Soft>& /*out*/, Marks& /*marks*/) override {}

 private:
  std::set<std::uint64_t> listed_;
  RandomFlips random_;
  std::uint64_t position_ = 0;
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

std::unique_ptr<Decoder> make_bit_flipper(const std::vector<std::uint64_t>& listed, const ChannelOptions& channel,
                                          const RandomKey& key) {
  return std::make_unique<BitFlipper>(listed, channel, key);
}

std::unique_ptr<Decoder> make_chip_damager(const std::vector<std::uint64_t>& flips,
                                           const std::vector<std::uint64_t>& drops, Alphabet alphabet) {
  return std::make_unique<ChipDamager>(flips, drops, alphabet);
}

}  // namespace linklab
