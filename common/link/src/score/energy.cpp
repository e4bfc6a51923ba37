#include "linklab/link/energy.hpp"

#include <cmath>
#include <numeric>

#include "linklab/channel/random.hpp"
#include "linklab/core/detector.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/framing.hpp"
#include "linklab/core/modulation.hpp"
#include "tx/chip_count.hpp"
#include "tx/frame_builder.hpp"
#include "tx/line_encoder.hpp"

namespace linklab {
namespace {

// The energy of each symbol, by label.
std::vector<double> symbol_energies(const Modulation& modulation) {
  std::vector<double> energies;
  for (std::size_t label = 0; label < modulation.constellation().size(); ++label) {
    const auto point = modulation.constellation().point(label);
    const double squared =
        std::accumulate(point.begin(), point.end(), 0.0, [](double sum, double x) { return sum + x * x; });
    energies.push_back(squared * modulation.carriers().unit_energy);
  }
  return energies;
}

// How many bits enter the correctors at once, in a full burst with no stuffing.
std::uint64_t full_block_bits(const Link& link) {
  const std::size_t payload = 8 * link.options().max_payload + link.header_bits();
  if (link.corrects_inside()) return payload + (link.detector() ? link.detector()->check_size(payload) : 0);

  const std::size_t fitting = std::min(
      payload, link.payload_size(std::min(link.framing()->traits().max_content_bits, link.content_size(payload))));
  const Bits message = to_bits(Bytes(fitting / 8, link.framing()->traits().plain_byte));
  return FrameBuilder(link).build(message, {}).size() * link.options().frames_per_burst;
}

struct Spending {
  double values_per_coded_bit;
  double per_symbol;
};

void count_labels(std::span<const Bit> chips, std::size_t width, std::vector<std::uint64_t>& counts) {
  if (width == 1) {
    const auto ones = static_cast<std::uint64_t>(std::count(chips.data(), chips.data() + chips.size(), 1));
    counts[0] += chips.size() - ones;
    counts[1] += ones;
    return;
  }
  for (const Bit *at = chips.data(), *end = at + chips.size(); at != end;) {
    std::size_t label = 0;
    for (const Bit* symbol_end = at + width; at != symbol_end; ++at) label = label << 1 | *at;
    ++counts[label];
  }
}

// Runs the encoders on random bursts until the mean energy of a symbol is known to about 0.1%.
// Each burst is followed by its complement, which makes the result exact for codes that only count their 1s.
Spending measure(const Link& link, std::size_t block_bits, const std::vector<double>& energies) {
  // Where all symbols are equally strong, only the line code's rate is in question, which settles much sooner.
  const auto [weakest, strongest] = std::ranges::minmax(energies);
  const std::uint64_t enough = std::uint64_t{1} << (strongest - weakest < 1e-6 * strongest ? 14 : 20);
  const std::size_t width = link.modulation()->constellation().bits_per_symbol;
  LineEncoder encoder(link, true);
  Random random({.purpose = RandomKey::payload});
  std::vector<std::uint64_t> counts(energies.size());
  std::uint64_t bits = 0, coded = 0, values = 0, symbols = 0;
  Bits block, rest;
  while (symbols < enough || (bits < enough && symbols < 8 * enough)) {
    block.clear();
    random.append_bits(block, block_bits);
    for (int pass = 0; pass < 2; ++pass) {
      const auto result = encoder.encode(block, {});
      if (result.chips.size() >= width) rest.clear();  // the last symbol's padding does not count
      for_whole_blocks(result.chips, width, rest, [&](std::span<const Bit> chips) {
        count_labels(chips, width, counts);
        symbols += chips.size() / width;
      });
      bits += block.size();
      coded += result.coded.size();
      values += result.chips.size();
      for (Bit& bit : block) bit ^= 1;
    }
  }
  const double total = std::inner_product(energies.begin(), energies.end(), counts.begin(), 0.0);
  return {static_cast<double>(values) / static_cast<double>(coded), total / static_cast<double>(symbols)};
}

bool sends_bits_as_they_are(const Link& link) {
  if (!link.correctors().empty()) return false;
  if (!link.line_code()) return true;
  const CodeTable& table = link.line_code()->table();
  return table.states() == 1 && table.word_bits() == 1 && table.at(0, 0).values.size() == 1 &&
         table.at(0, 1).values.size() == 1;
}

// Pulses that overlap add to one another's energy where their points are alike, as under a line code or in ASK. This is
// the energy that each symbol gains: twice the sum, over the lags, of the overlap times the points' correlation.
double overlap_energy(const Link& link, std::size_t block_bits) {
  const Modulation& modulation = *link.modulation();
  const Carriers& carriers = modulation.carriers();
  if (!carriers.pulse || carriers.pulse->is_root_nyquist() || carriers.stagger == Carriers::minimum_shift) return 0;
  const std::size_t dimensions = modulation.constellation().dimensions,
                    width = modulation.constellation().bits_per_symbol;
  std::vector<double> overlaps;
  for (std::size_t lag = 1; lag < carriers.pulse->span(); ++lag)
    overlaps.push_back(2 * carriers.unit_energy * pulse_overlap(carriers.pulse.get(), static_cast<double>(lag)));

  if (sends_bits_as_they_are(link)) {
    std::vector<double> mean(dimensions);
    const std::vector<float>& coordinates = modulation.constellation().coordinates;
    for (std::size_t at = 0; at < coordinates.size(); ++at)
      mean[at % dimensions] += coordinates[at] / static_cast<double>(modulation.constellation().size());
    const double correlation =
        modulation.looks_back() ? 0 : std::inner_product(mean.begin(), mean.end(), mean.begin(), 0.0);
    return correlation * std::accumulate(overlaps.begin(), overlaps.end(), 0.0);
  }
  LineEncoder encoder(link, true);
  Random random({.purpose = RandomKey::payload});
  const auto mapper = modulation.mapper();
  std::vector<float> points;
  for (Bits block; points.size() < dimensions << 19; block.clear()) {
    random.append_bits(block, block_bits);
    for (int pass = 0; pass < 2; ++pass) {
      Bits chips;
      append(chips, encoder.encode(block, {}).chips);
      chips.resize(round_up(chips.size(), width));
      mapper->map(chips, points);
      for (Bit& bit : block) bit ^= 1;
    }
  }
  double sum = 0;
  for (auto later = points.begin(); const double overlap : overlaps) {
    later += static_cast<std::ptrdiff_t>(dimensions);
    sum += overlap * std::inner_product(later, points.end(), points.begin(), 0.0);
  }
  return sum * static_cast<double>(dimensions) / static_cast<double>(points.size());
}

Energy energy_from_schemes(const Link& link) {
  const auto energies = symbol_energies(*link.modulation());
  const double uniform = std::accumulate(energies.begin(), energies.end(), 0.0) / static_cast<double>(energies.size());
  Spending spending{1, uniform};
  double coded_per_bit = 1;
  std::uint64_t measured_bits = 0;
  if (!sends_bits_as_they_are(link)) {
    // A long burst spends like a shorter one, but for the tail, which the exact rate accounts for.
    const std::uint64_t block_bits = std::max<std::uint64_t>(full_block_bits(link), 8);
    measured_bits = block_bits;
    while (measured_bits > 8 && link.coded_size(measured_bits) > (1U << 20))
      measured_bits = round_up(measured_bits / 2, 8);
    if (fewest_chips(link, link.coded_size(8)) > link.max_burst_chips()) {
      throw UsageError("these correctors make even one byte longer than a burst may be; use fewer");
    }
    coded_per_bit = static_cast<double>(link.coded_size(block_bits)) / static_cast<double>(block_bits);
    spending = measure(link, measured_bits, energies);
    // Within the measurement's own error of equally likely symbols, their exact mean is the better answer.
    if (std::abs(spending.per_symbol / uniform - 1) < 0.0035) spending.per_symbol = uniform;
  }
  spending.per_symbol += overlap_energy(link, measured_bits);
  const double symbols_per_bit =
      coded_per_bit * spending.values_per_coded_bit / link.modulation()->constellation().bits_per_symbol;
  const std::size_t values = link.modulation()->carriers().values_per_symbol();
  return {spending.per_symbol * symbols_per_bit, spending.per_symbol / static_cast<double>(values), values};
}

double decibels(double ratio) { return 10 * std::log10(ratio); }

}  // namespace

double Energy::sigma(NoiseLevel level) const {
  if (level.unit == NoiseLevel::sigma) return level.value;
  const double ratio = std::pow(10, level.value / 10);
  if (level.unit == NoiseLevel::snr_db) return std::sqrt(per_sample / ratio);
  return std::sqrt((level.unit == NoiseLevel::ebn0_db ? per_bit : per_symbol()) / (2 * ratio));
}

double Energy::esn0_db(NoiseLevel level) const {
  return level.unit == NoiseLevel::esn0_db ? level.value : decibels(per_symbol() / (2 * sigma(level) * sigma(level)));
}

double Energy::ebn0_db(double sigma) const { return decibels(per_bit / (2 * sigma * sigma)); }

double Energy::snr_db(double sigma) const { return decibels(per_sample / (sigma * sigma)); }

Energy link_energy(const Link& link) {
  if (!link.is_builtin() || !link.options().files.empty()) return energy_from_schemes(link);

  // Measuring takes far longer than a short message, and a script sends many over a few links.
  constexpr std::size_t remembered = 16;
  thread_local std::vector<std::pair<LinkOptions, Energy>> known;
  for (const auto& [options, energy] : known) {
    if (options == link.options()) return energy;
  }
  if (known.size() == remembered) known.erase(known.begin());
  return known.emplace_back(link.options(), energy_from_schemes(link)).second;
}

}  // namespace linklab
