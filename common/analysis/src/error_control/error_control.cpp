#include "linklab/analysis/error_control.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <utility>

#include "code_matrices.hpp"
#include "coding.hpp"
#include "linklab/coding/linear_code.hpp"
#include "linklab/core/detector.hpp"

namespace linklab {
namespace {

Places places_of_ones(std::span<const Bit> bits) {
  Places places;
  for (std::size_t at = 0; at < bits.size(); ++at) {
    if (bits[at] != 0) places.push_back(at);
  }
  return places;
}

double log_choose(double n, double k) { return std::lgamma(n + 1) - std::lgamma(k + 1) - std::lgamma(n - k + 1); }

class EdcAnalyser {
 public:
  EdcAnalyser(const Link& link, std::size_t k)
      : link_(link), is_lone_detector_(link.correctors().empty()), of_zeros_(encode(Bits(k))) {
    result_.k = k;
    result_.n = of_zeros_.size();
    result_.message.resize(k);
    result_.is_linear = is_linear();
  }

  EdcAnalysis run(std::optional<double> flip_rate) {
    is_lone_detector_ ? read_detector() : read_encoder();
    result_.is_linear ? analyse_linear() : bound_distance();
    result_.least_distance = search_.least;
    result_.lightest_error = search_.lightest;
    result_.most_distance = search_.lightest.size();
    if (flip_rate) result_.undetected = undetected(*flip_rate);
    return result_;
  }

 private:
  [[nodiscard]] std::size_t check_bits() const { return result_.n - result_.k; }

  [[nodiscard]] std::uint64_t bits_at_last_corrector() const {
    std::uint64_t bits = result_.k + (link_.detector() ? link_.detector()->check_size(result_.k) : 0);
    for (const auto& corrector : std::span(link_.correctors()).first(link_.correctors().size() - 1))
      bits = corrector->coded_size(bits);
    return bits;
  }

  [[nodiscard]] Bits check_of(const Bits& data) const {
    Bits check;
    link_.detector()->append_check(data, check);
    return check;
  }

  [[nodiscard]] Bits encode(Bits bits) const {
    if (link_.detector()) bits = guarded_word(*link_.detector(), bits, check_of(bits));
    for (const auto& corrector : link_.correctors()) bits = encode_whole(*corrector->encoder(), bits);
    return bits;
  }

  // What the data changes in the codeword of zeros.
  [[nodiscard]] Bits change_by(const Bits& data) const {
    Bits change = encode(data);
    add_modulo_2(change, of_zeros_);
    return change;
  }

  [[nodiscard]] Bits row(std::size_t index) const {
    Bits data(result_.k);
    data[index] = 1;
    return change_by(data);
  }

  [[nodiscard]] bool is_linear() const {
    std::mt19937_64 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the answer must be the same each time
    Bits one(result_.k, 1), other;
    for (int trial = 0; trial < 64; ++trial, one.swap(other)) {
      other.clear();
      append_random_bits(other, result_.k, 0.5, random);
      Bits sum = change_by(one);
      add_modulo_2(sum, change_by(other));
      add_modulo_2(one, other);
      if (sum != change_by(one)) return false;
    }
    return true;
  }

  void consider_row(std::size_t index, std::size_t weight) {
    all_even_ = all_even_ && weight % 2 == 0;
    if (search_.lightest.empty() || weight < search_.lightest.size()) search_.lightest = places_of_ones(row(index));
  }

  // A data bit's column is what it changes in the check, so even a long frame needs no generator matrix.
  void read_detector() {
    Bits data(result_.k);
    const BitVector of_zeros = to_vector(check_of(data));
    for (const Mark& part : guarded_layout(*link_.detector(), result_.k)) {
      for (auto at = static_cast<std::size_t>(part.in.begin); at < part.in.end; ++at) {
        if (part.kind == Mark::check) {
          columns_.emplace_back(check_bits()).set(check_bits() - 1 - at);
          continue;
        }
        data[at] = 1;
        consider_row(at, 1 + columns_.emplace_back(to_vector(check_of(data)) ^ of_zeros).count());
        data[at] = 0;
      }
    }
  }

  void read_encoder() {
    BitMatrix rows;
    for (std::size_t index = 0; index < result_.k; ++index)
      consider_row(index, places_of_ones(rows.emplace_back(row(index))).size());
    if (!result_.is_linear) return;
    auto solved = SolvedGenerator::of(rows);
    if (!solved) throw OptionError("edc", "--edc: two messages of this length share a codeword, so it is no code");
    // Hamming's equations are written from the highest down, so that a syndrome reads as a position.
    std::ranges::reverse(solved->check);
    const std::vector<std::uint64_t> upturned = columns_of(solved->check, result_.n);
    const auto skips = [](std::uint64_t one, std::uint64_t next) { return next != one + 1; };
    if (upturned[0] != 1 || std::ranges::adjacent_find(upturned, skips) != upturned.end())
      std::ranges::reverse(solved->check);
    columns_.assign(result_.n, BitVector(check_bits()));
    for (std::size_t equation = 0; equation < check_bits(); ++equation) {
      for (const std::size_t at : places_of_ones(solved->check[equation]))
        columns_[at].set(check_bits() - 1 - equation);
    }
  }

  void analyse_linear() {
    const std::size_t n = result_.n, k = result_.k;
    const bool can_try_each = k <= 26 && divide_up(n, 64) << k <= 1U << 26;
    BitMatrix rows;
    for (std::size_t index = 0; index < k && (can_try_each || n <= EdcAnalysis::listed_columns); ++index)
      rows.push_back(row(index));
    if (can_try_each) {
      weights_ = count_weights(rows, search_.lightest);
    } else if (check_bits() <= 24 && n <= 1024) {
      weights_ = count_weights_by_dual(columns_);
    }
    result_.weights = weights_.decimal;
    if (!is_lone_detector_) search_.least = link_.correctors().back()->least_distance(bits_at_last_corrector());
    while (search_.least < weights_.rough.size() && weights_.rough[search_.least] == 0) ++search_.least;
    search_distance(columns_, all_even_, search_);
    find_bursts();
    if (n > EdcAnalysis::listed_columns) return;
    result_.generator = std::move(rows);
    list_checks();
  }

  void find_bursts() {
    result_.burst = detected_burst(columns_);
    const DetectorTraits traits = is_lone_detector_ ? link_.detector()->traits() : DetectorTraits();
    if (!traits.reflects_data && !traits.reflects_check) return;
    Columns as_sent = columns_;
    const auto reverse_bytes = [](std::span<BitVector> part) {
      for (std::size_t at = 0; at < part.size(); at += 8) std::ranges::reverse(at_most(part.subspan(at), 8));
    };
    if (traits.reflects_data) reverse_bytes(std::span(as_sent).first(result_.k));
    if (traits.reflects_check) reverse_bytes(std::span(as_sent).subspan(result_.k));
    result_.burst_high_first = std::exchange(result_.burst, detected_burst(as_sent));
  }

  void list_checks() {
    for (std::size_t equation = check_bits(); equation-- > 0;) {
      Bits& listed = result_.check.emplace_back();
      for (const BitVector& column : columns_) listed.push_back(column[equation] ? 1 : 0);
    }
    if (check_bits() > EdcAnalysis::listed_check_bits) return;
    const SyndromeTable table(column_keys(columns_), static_cast<unsigned>(check_bits()));
    for (std::uint64_t syndrome = 0; syndrome >> check_bits() == 0; ++syndrome) {
      EdcAnalysis::Coset& coset =
          result_.syndromes.emplace_back(EdcAnalysis::Coset{{}, Bits(result_.n), table.is_tied(syndrome)});
      append_word(coset.syndrome, syndrome, static_cast<unsigned>(check_bits()));
      for (const std::size_t at : table.leader(syndrome)) coset.leader[at] = 1;
    }
  }

  // Where a check adds numbers, a 1 that moves to a place of equal worth leaves it as it was.
  void bound_distance() {
    const auto [flips, burst] = link_.detector() ? link_.detector()->guarantee(result_.k) : Detector::Guarantee();
    search_.least = 1 + flips;
    if (is_lone_detector_) result_.burst = burst;
    std::map<BitVector, std::size_t> seen;
    for (std::size_t at = 0; is_lone_detector_ && at < result_.k && search_.lightest.size() > 2; ++at) {
      const auto [earlier, is_new] = seen.try_emplace(columns_[at], at);
      if (is_new) continue;
      search_.lightest = {earlier->second, at};
      result_.message[at] = 1;
    }
  }

  // A receiver may count several of the check's bits as one, as parity does with its filler.
  [[nodiscard]] Columns receiver_columns() const {
    Columns columns = columns_;
    if (!is_lone_detector_ || link_.detector()->traits().row_bits > 0) return columns;
    const Bits data(result_.k);
    for (std::size_t at = 0; at + 1 < check_bits(); ++at) {
      Bits check = check_of(data);
      check[at] ^= 1;
      check.back() ^= 1;
      if (link_.detector()->accepts(data, check)) columns[result_.k + at] = columns.back();
    }
    return columns;
  }

  [[nodiscard]] EdcAnalysis::Chance undetected(double p) const {
    if (result_.is_linear && check_bits() <= 24 && result_.n << check_bits() <= std::uint64_t{1} << 31) {
      const Columns columns = receiver_columns();
      const double exact = undetected_chance(columns, p);
      return {exact, exact, exact, columns != columns_};
    }
    const auto n = static_cast<double>(result_.n);
    const auto chance_of = [&](double log_count, double weight) {
      if (p == 0 || p == 1) return p == 1 && weight == n ? std::exp(log_count) : 0;
      return std::exp(log_count + weight * std::log(p) + (n - weight) * std::log1p(-p));
    };
    EdcAnalysis::Chance chance;
    for (std::size_t weight = 1; weight < weights_.rough.size(); ++weight)
      chance.low += chance_of(std::log(weights_.rough[weight]), static_cast<double>(weight));
    if (!weights_.rough.empty()) return {chance.low, chance.low, chance.low};

    // Two codewords of weight w cannot share w - t places, where t is what the code could correct: Johnson's bound.
    const std::size_t corrected = (search_.least - 1) / 2;
    const auto t = static_cast<double>(corrected);
    for (std::size_t weight = search_.least; weight <= result_.n; ++weight) {
      const auto w = static_cast<double>(weight);
      if (result_.is_linear && all_even_ && weight % 2 == 1) continue;
      chance.high += chance_of(log_choose(n, w - t) - log_choose(w, t), w);
      chance.estimate +=
          chance_of(log_choose(n, w) - std::log(2) * static_cast<double>(check_bits() - (all_even_ ? 1 : 0)), w);
    }
    if (result_.is_linear) chance.low = chance_of(0, static_cast<double>(search_.lightest.size()));
    chance.high = std::clamp(chance.high, chance.low, 1.0);
    chance.estimate = result_.is_linear ? std::clamp(chance.estimate, chance.low, chance.high) : NAN;
    return chance;
  }

  const Link& link_;
  bool is_lone_detector_, all_even_ = true;
  Bits of_zeros_;
  Columns columns_;
  DistanceSearch search_;
  WeightCounts weights_;
  EdcAnalysis result_;
};

}  // namespace

std::size_t usual_data_bits(const Link& link) {
  constexpr std::size_t two_bytes = 16, longest_usual_codeword = 2000;
  if (link.detector() || link.correctors().size() != 1) return two_bytes;
  const Corrector& corrector = *link.correctors()[0];
  if (const auto codeword = corrector.single_error_codeword())
    return codeword->coded_bits <= EdcAnalysis::max_corrected_bits ? codeword->data_bits : two_bytes;
  if (const std::size_t block = corrector.block_bits(); block > 0)
    return corrector.coded_size(block) <= longest_usual_codeword ? block : two_bytes;
  const std::size_t word = corrector.word_bits();
  const bool repeats_itself = corrector.coded_size(2 * word) == 2 * corrector.coded_size(word);
  return repeats_itself && (word > 1 || corrector.failure_bits() == 1) ? word : two_bytes;
}

EdcAnalysis analyze_edc(const Link& link, std::size_t data_bits, std::optional<double> flip_rate) {
  if (!link.detector() && link.correctors().empty())
    throw OptionError("edc", "--edc must name a detector or a corrector, such as crc32 or hamming:r=3");
  const std::uint64_t n = link.coded_size(data_bits + (link.detector() ? link.detector()->check_size(data_bits) : 0));
  if (!link.correctors().empty() && n > EdcAnalysis::max_corrected_bits) {
    throw OptionError(
        "data-bits",
        fmt::format("with a corrector, a codeword may have {} bits, and this one has {}. Give fewer --data-bits.",
                    EdcAnalysis::max_corrected_bits, n));
  }
  return EdcAnalyser(link, data_bits).run(flip_rate);
}

}  // namespace linklab
