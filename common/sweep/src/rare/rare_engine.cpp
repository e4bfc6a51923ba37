#include <map>
#include <mutex>

#include "engines.hpp"
#include "linklab/channel/noise.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/receiver.hpp"
#include "linklab/link/scorer.hpp"
#include "rare/proposal.hpp"

// Importance sampling. Real bursts go through the real receiver, but some groups of symbols are struck: their noise
// comes from a proposal under which they often go wrong. Each cell's errors then count with the cell's weight.
//
// A group either goes wrong or does not. A struck group stands for the first case, and an unstruck one for the second,
// so a draw that falls in the other case weighs nothing. Each weight is the true density over the one drawn from, which
// makes the estimate unbiased whatever the proposals are.
namespace linklab {
namespace {

// A proposal for each pattern of sent points, found when it is first met. Threads share them.
class ProposalBook {
 public:
  ProposalBook(double sigma, bool corrected) : sigma_(sigma), corrected_(corrected) {}

  const Proposal& find(const std::vector<float>& sent, GroupReader& reader) {
    std::unique_lock lock(mutex_);
    Entry& entry = entries_[sent];
    lock.unlock();
    std::call_once(entry.made, [&] { entry.proposal = std::make_unique<Proposal>(sent, sigma_, corrected_, reader); });
    return *entry.proposal;
  }

 private:
  struct Entry {
    std::once_flag made;
    std::unique_ptr<Proposal> proposal;
  };

  double sigma_;
  bool corrected_;
  std::mutex mutex_;
  std::map<std::vector<float>, Entry> entries_;
};

class RareRunner final : public BurstRunner, BurstSink {
 public:
  RareRunner(const PointSimulation& point, double sigma, std::shared_ptr<ProposalBook> book)
      : point_(point),
        layout_(CellLayout::of(point.link())),
        sigma_(static_cast<float>(sigma)),
        book_(std::move(book)),
        later_reader_(point.link(), layout_),
        opening_reader_(point.link(), layout_, true),
        transmitter_(point.link()),
        receiver_(point.link()) {
    receiver_.set_checkpoint([this] { checkpoint(); });
  }

  Counts run(Range bursts) override {
    send_bursts(point_, bursts, transmitter_, *this, {.as_points = true});
    return std::exchange(counts_, {});
  }

 private:
  struct Group {
    std::size_t cell, start;  // `start` counts coordinates
    const Proposal* proposal;
    bool struck;
    double chance;      // of being struck, or of not being, whichever it was
    std::size_t draws;  // of which one is sent
  };

  [[nodiscard]] std::size_t cell_step() const { return layout_.lead + 1; }

  void begin_burst(const BurstHeader& header) override {
    header_ = &header;
    sent_.clear();
  }

  void push(std::span<float> points) override { append(sent_, points); }

  void end_burst() override {
    prepare(header_->index);
    // Neighbouring cells that look back share a symbol. So the odd ones are struck in one pass, and the even ones in
    // another.
    Counts burst = strike_and_score(*header_, layout_.lead);
    if (layout_.lead > 0) burst += {.weighted = strike_and_score(*header_, 0).weighted};
    burst.weighted.bit_error_squares = burst.weighted.bit_errors * burst.weighted.bit_errors;
    counts_ += burst;
  }

  void prepare(std::uint64_t index) {
    const std::uint64_t seed = point_.channel().seed.value_or(0);
    random_ = Random({seed, point_.stream(), index, RandomKey::steering});
    gaussian_.restart({seed, point_.stream(), index, RandomKey::noise});
    // A last group that is cut short is filled up with the burst's first symbol, which nothing scores.
    const std::size_t width = later_reader_.symbol_dimensions(), group_size = layout_.group_symbols * width;
    burst_size_ = sent_.size();
    while (sent_.size() % group_size != 0) sent_.push_back(sent_[sent_.size() % width]);
    group_count_ = sent_.size() / group_size;
    weights_.assign(divide_up(group_count_, layout_.cell_groups), 1);
  }

  // Covers each cell_step()th cell from this one on.
  Counts strike_and_score(const BurstHeader& header, std::size_t first_cell) {
    points_ = sent_;
    const bool opens = first_cell < layout_.lead;
    if (opens) disturb(opening_reader_, {0, 1});
    disturb(later_reader_, {opens ? cell_step() : first_cell, weights_.size()});
    points_.resize(burst_size_);
    receiver_.begin_burst(header.index, header.lengths);
    receiver_.push_points(points_);
    const Decoded& decoded = receiver_.end_burst();
    score_burst(point_.link(), header, decoded, score_);
    return {score_.tally, weigh(header.truth, decoded, first_cell)};
  }

  void disturb(GroupReader& reader, Range cells) {
    reader_ = &reader;
    plan_groups(cells);
    noise_.assign(draw_count() * reader.dimensions(), 0);
    gaussian_.add(noise_, 1);
    make_candidates();
    choose_candidates(reader.read(candidates_));
  }

  void check_now_and_then(std::size_t count) const {
    if (count % 4096 == 4095) checkpoint();
  }

  void plan_groups(Range cells) {
    const bool corrected = !point_.link().correctors().empty();
    groups_.clear();
    for (std::size_t index = 0; index < group_count_; ++index) {
      check_now_and_then(index);
      const std::size_t cell = index / layout_.cell_groups;
      if (!cells.contains(cell) || (cell - cells.begin) % cell_step() != 0) continue;
      const std::size_t start = (index * layout_.group_symbols - reader_->lead()) * reader_->symbol_dimensions();
      const Proposal& proposal = proposal_at(start);
      const auto groups = static_cast<double>(layout_.cell_groups);
      // A corrector fails at two errors, so about two groups of a cell are struck. In heavy noise, more go wrong
      // anyway.
      const double chance =
          groups == 1 ? 1 : std::min(std::max((corrected ? 2 : 1) / groups, proposal.error_chance()), 0.5);
      const bool struck = random_.uniform() < chance;
      // Where weights multiply, picking one of several draws keeps each near its mean.
      const bool several = groups > 1 && (struck || proposal.error_chance() * groups > 0.2);
      groups_.push_back({cell, start, &proposal, struck, struck ? chance : 1 - chance, several ? 8U : 1U});
    }
  }

  const Proposal& proposal_at(std::size_t start) {
    const auto sent = std::span(points_).subspan(start, reader_->dimensions());
    key_.assign(sent.begin(), sent.end());
    const auto known = known_.find(key_);
    if (known != known_.end()) return *known->second;
    checkpoint();  // a search takes a while
    return *known_.emplace(key_, &book_->find(key_, *reader_)).first->second;
  }

  [[nodiscard]] std::size_t draw_count() const {
    std::size_t count = 0;
    for (const Group& group : groups_) count += group.draws;
    return count;
  }

  [[nodiscard]] std::span<float> part(std::vector<float>& values, std::size_t draw) const {
    return std::span(values).subspan(draw * reader_->dimensions(), reader_->dimensions());
  }

  void make_candidates() {
    candidates_.resize(noise_.size());
    std::size_t draw = 0;
    for (const Group& group : groups_) {
      for (const std::size_t end = draw + group.draws; draw < end; ++draw) {
        check_now_and_then(draw);
        const auto noise = part(noise_, draw), candidate = part(candidates_, draw);
        if (group.struck) group.proposal->steer(noise, random_);
        for (std::size_t d = 0; d < noise.size(); ++d) candidate[d] = points_[group.start + d] + sigma_ * noise[d];
      }
    }
  }

  // A group takes one of the draws that fall in its case, by weight, and carries the mean weight of them all.
  // A draw that could defeat a corrector alone is favoured in the choice, and weighs that much less once chosen.
  void choose_candidates(std::span<const GroupReader::Decision> decisions) {
    std::size_t draw = 0;
    for (const Group& group : groups_) {
      const GroupReader::Decision right = group.proposal->right_decision();
      std::size_t chosen = draw;
      double sum = 0;
      for (const std::size_t end = draw + group.draws; draw < end; ++draw) {
        check_now_and_then(draw);
        if ((decisions[draw] != right) != group.struck) continue;
        const double weight =
            (group.struck ? group.proposal->weight(part(noise_, draw)) : 1) / static_cast<double>(group.draws);
        const double favoured = weight * group.proposal->favour(decisions[draw]);
        sum += favoured;
        if (sum == favoured || random_.uniform() * sum < favoured) chosen = draw;
      }
      weights_[group.cell] *= sum / group.proposal->favour(decisions[chosen]) / group.chance;
      std::ranges::copy(part(candidates_, chosen), &points_[group.start]);
    }
  }

  [[nodiscard]] Counts::Weighted weigh(const Truth& truth, const Decoded& decoded, std::size_t first_cell) const {
    const auto in_cell = [](const Bits& bits, std::size_t cell, std::size_t size) {
      return at_most(std::span(bits).subspan(std::min(cell * size, bits.size())), size);
    };
    Counts::Weighted sums;
    for (std::size_t cell = first_cell; cell < weights_.size(); cell += cell_step()) {
      const auto sent = in_cell(truth.information, cell, layout_.cell_bits);
      const double weight = weights_[cell];
      sums.bits += static_cast<double>(sent.size());
      if (weight == 0) continue;
      const auto errors = count_errors(sent, in_cell(decoded.information, cell, layout_.cell_bits));
      const auto raw_errors = truth.coded.empty() ? errors
                                                  : count_errors(in_cell(truth.coded, cell, layout_.cell_coded_bits),
                                                                 in_cell(decoded.coded, cell, layout_.cell_coded_bits));
      sums.bit_errors += weight * static_cast<double>(errors);
      sums.raw_bit_errors += weight * static_cast<double>(raw_errors);
      // One less the product of each cell's chance to be right, without the cancellation.
      if (errors > 0) sums.frame_errors += weight * (1 - sums.frame_errors);
    }
    return sums;
  }

  const PointSimulation& point_;
  CellLayout layout_;
  float sigma_;
  std::shared_ptr<ProposalBook> book_;
  std::map<std::vector<float>, const Proposal*> known_;  // this thread's own, to spare the lock
  GroupReader later_reader_, opening_reader_;
  GroupReader* reader_ = &later_reader_;  // of the groups at hand
  Random random_{{}};
  GaussianNoise gaussian_;
  std::size_t burst_size_ = 0, group_count_ = 0;
  Transmitter transmitter_;
  Receiver receiver_;
  const BurstHeader* header_ = nullptr;
  Counts counts_;
  std::vector<float> sent_, points_, noise_, candidates_, key_;
  std::vector<Group> groups_;
  std::vector<double> weights_;  // of each cell
  Score score_;
};

}  // namespace

std::string why_not_rare(const Link& link, const ChannelOptions& channel) {
  if (channel.noise.unit == NoiseLevel::sigma && channel.noise.value == 0)
    return "it samples Gaussian noise, and there is none";
  if (!only_adds_noise(channel) || channel.flip_rate > 0) return "it takes Gaussian noise alone, with no other damage";
  if (std::string why = why_not_symbols(link, channel); !why.empty()) return why;
  // Each point needs a search of its own among all the others, before the first burst and with no way to stop.
  if (link.modulation()->constellation().size() > 256) return "it takes constellations of up to 256 points";
  if (link.scrambler() && link.scrambler()->error_multiplication() > 1)
    return link.scrambler().spec + " spreads each error over the bits that follow";
  try {
    CellLayout::of(link);
  } catch (const UsageError& reason) {
    return reason.what();
  }
  return "";
}

RunnerMaker rare_runners(const PointSimulation& point, const Energy& energy) {
  const double sigma = point_sigma(point.link(), energy.sigma(point.channel().noise));
  const auto book = std::make_shared<ProposalBook>(sigma, !point.link().correctors().empty());
  return [&point, sigma, book] { return std::make_unique<RareRunner>(point, sigma, book); };
}

}  // namespace linklab
