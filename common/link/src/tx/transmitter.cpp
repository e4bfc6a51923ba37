#include "linklab/link/transmitter.hpp"

#include <fmt/format.h>

#include "chip_count.hpp"
#include "frame_builder.hpp"
#include "line_encoder.hpp"
#include "link_facts.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/phy/waveform.hpp"
#include "margins.hpp"

namespace linklab {

struct Transmitter::Chain {
  Chain(const Link& its_link, Tap* its_tap)
      : link(its_link),
        tap(its_tap),
        builder(link),
        line(link, !link.corrects_inside()),
        modem(link.modulation()->modem()) {}

  const Link& link;
  Tap* tap;
  Monitor monitor;
  FrameBuilder builder;
  LineEncoder line;
  std::unique_ptr<Modem> modem;
  BurstHeader header;
  LineEncoder::Result encoded;
  std::size_t symbols_sent = 0;  // of the burst's own
  Margins unsent;
  Marks point_marks, sample_marks;
  Bits last_symbol;
  std::vector<float> points;
};

Transmitter::Transmitter(const Link& link, Tap* tap) : chain_(std::make_unique<Chain>(link, tap)) {}

Transmitter::~Transmitter() = default;

const BurstHeader& Transmitter::begin_burst(std::uint64_t index, std::span<const Bit> message) {
  Chain& chain = *chain_;
  const Link& link = chain.link;
  if (message.size() > link.burst_payload_bits()) {
    throw UsageError(fmt::format("a burst carries at most {} bits of message", link.burst_payload_bits()));
  }
  require_chips(link, link.coded_size(message.size()));
  chain.monitor = Monitor(chain.tap, index);

  Truth& truth = chain.header.truth;
  truth.message.assign(message.begin(), message.end());
  const auto information = chain.builder.build(truth.message, chain.monitor);
  const bool coded_outside = has_outer_correctors(link);
  require_chips(link, fewest_chips(link, coded_outside ? link.coded_size(information.size()) : information.size()));
  chain.encoded = chain.line.encode(information, chain.monitor);
  const auto [coded, line_bits, chips] = chain.encoded;
  require_chips(link, chips.size() / values_per_chip(link.alphabet()));

  truth.information.assign(information.begin(), information.end());
  if (coded_outside) truth.coded.assign(coded.begin(), coded.end());
  chain.header.index = index;
  chain.header.lengths = {information.size(), coded.size(), chips.size(), link.sample_count(chips.size())};

  chain.modem->restart();
  chain.symbols_sent = 0;
  chain.unsent = margins_of(link);
  chain.point_marks.restart(chain.monitor.notes());
  chain.sample_marks.restart(chain.monitor.notes());
  return chain.header;
}

std::span<const Bit> Transmitter::line_bits() const { return chain_->encoded.line_bits; }

std::span<const Bit> Transmitter::chips() const { return chain_->encoded.chips; }

bool Transmitter::next_points(std::vector<float>& points, std::size_t max_symbols) {
  Chain& chain = *chain_;
  const auto& modulation = chain.link.modulation();
  const std::size_t width = modulation->constellation().bits_per_symbol;
  const std::size_t dimensions = modulation->constellation().dimensions;
  const std::size_t first = chain.symbols_sent;
  points.clear();
  if (!chain.unsent.before.empty() || first * width >= chips().size()) {
    std::span<const Bit>& margin = chain.unsent.before.empty() ? chain.unsent.after : chain.unsent.before;
    const auto symbols = at_most(margin, std::max<std::size_t>(max_symbols, 1));
    margin = margin.subspan(symbols.size());
    if (!symbols.empty()) map_margin(chain.link, symbols, *chain.modem, points);
    return !symbols.empty();
  }

  const auto bits = at_most(chips().subspan(first * width), std::max<std::size_t>(max_symbols, 1) * width);
  const std::size_t left_over = bits.size() % width;
  chain.modem->map(bits.first(bits.size() - left_over), points);
  if (left_over > 0) {
    chain.last_symbol.assign(bits.end() - static_cast<std::ptrdiff_t>(left_over), bits.end());
    chain.last_symbol.resize(width);
    chain.modem->map(chain.last_symbol, points);
  }
  chain.symbols_sent += points.size() / dimensions;
  chain.monitor.show_symbols({Layer::points, 0, modulation.spec}, {first, chain.symbols_sent}, width, points,
                             chain.point_marks);
  return true;
}

bool Transmitter::next_samples(std::vector<float>& block, std::size_t max_samples) {
  Chain& chain = *chain_;
  const auto& modulation = chain.link.modulation();
  const std::size_t length = modulation->carriers().samples_per_symbol;
  const std::size_t first = chain.symbols_sent;
  if (!next_points(chain.points, max_samples / length)) return false;

  block.resize(chain.points.size() / modulation->constellation().dimensions * length);
  shape(modulation->carriers(), chain.points, block);
  if (chain.symbols_sent == first) return true;
  chain.monitor.show_symbols({Layer::samples, 0, modulation.spec}, {first, chain.symbols_sent},
                             modulation->constellation().dimensions, block, chain.sample_marks);
  return true;
}

}  // namespace linklab
