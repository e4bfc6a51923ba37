#include "linklab/terminal/side_by_side.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linklab/report/pulses.hpp"
#include "linklab/report/words.hpp"
#include "linklab/terminal/page.hpp"
#include "linklab/terminal/waveform.hpp"

namespace linklab {
namespace view {
namespace {

constexpr std::size_t stacked_bits = 256, longest_lane_name = 18, volts_columns = 4;

// One waveform, with each chip's place in time.
struct Lane {
  std::string name;
  Alphabet alphabet = Alphabet::polar;
  std::vector<int> levels = {};
  std::string letters = {};
  std::vector<double> ends = {};  // in bit periods
  Ink ink = Ink::signal;

  // Spreads the chips that have no place yet, up to `chips`, evenly until `time`.
  void place(std::size_t chips, double time) {
    const double start = ends.empty() ? 0 : ends.back();
    const std::size_t count = chips - ends.size();
    for (std::size_t i = 1; i <= count; ++i) {
      ends.push_back(start + (time - start) * static_cast<double>(i) / static_cast<double>(count));
    }
  }

  [[nodiscard]] double shortest_chip() const {
    double shortest = 1;
    for (std::size_t i = 0; i < ends.size(); ++i) shortest = std::min(shortest, ends[i] - (i > 0 ? ends[i - 1] : 0));
    return shortest;
  }
};

Lane clock_lane(std::size_t bits) {
  Lane lane{.name = "clock", .alphabet = Alphabet::unipolar, .letters = std::string(2 * bits, ' '), .ink = Ink::faint};
  for (std::size_t half = 0; half < 2 * bits; ++half) lane.levels.push_back(half % 2 == 0 ? 1 : 0);
  lane.place(2 * bits, static_cast<double>(bits));
  return lane;
}

Lane code_lane(const Chosen<LineCode>& code, std::span<const Bit> bits) {
  const auto [values, marks] = encode_with_marks(*code, bits);
  const unsigned rails = values_per_chip(code->alphabet()), word_bits = code->table().word_bits();
  const auto time_of = [&](std::uint64_t bit) { return static_cast<double>(round_up(bit, word_bits)); };
  Lane lane{code.spec, code->alphabet(), to_levels(values, code->alphabet()), std::string(values.size() / rails, ' ')};
  // A stuffed chip shares its bit's cell, so that later chips stay under their bits.
  const bool stuffs = std::ranges::count(marks.all(), Mark::stuffing, &Mark::kind) > 0;
  for (const Mark& mark : marks.all()) {
    if (mark.kind != Mark::unit) {
      lane.letters.at(mark.out.begin / rails) = static_cast<char>(mark.detail);
    } else if (stuffs && mark.in.end < bits.size()) {
      lane.place(mark.out.end / rails, time_of(mark.in.end));
    }
  }
  lane.place(lane.levels.size(), time_of(bits.size()));
  return lane;
}

class LaneStack {
 public:
  LaneStack(Page& page, std::span<const Bit> bits, std::vector<Lane> lanes)
      : page_(page), bits_(bits), lanes_(std::move(lanes)) {
    double shortest = 1;
    for (const Lane& lane : lanes_) {
      name_columns_ = std::max(name_columns_, Line(lane.name).width());
      shortest = std::min(shortest, lane.shortest_chip());
    }
    name_columns_ = std::min({name_columns_, longest_lane_name, page.body_width() / 4});
    // Two columns for a chip where there is room, and an even number for a bit, so that the clock is square.
    const auto wanted = static_cast<std::size_t>(std::ceil(1 / shortest - 1e-9));
    bit_columns_ = 2 * std::min(wanted, wave_columns() / 2);
  }

  void show(std::size_t periods) {
    std::size_t band = wave_columns() / bit_columns_;
    if (periods > band && band >= 4) band -= band % (band >= 8 ? 8 : 4);
    for (std::size_t first = 0; first < periods; first += band) {
      const Range shown{first, std::min(first + band, periods)};
      if (periods > band) page_.heading(span_words("bit", shown), {});
      show_bits(shown);
      for (const Lane& lane : lanes_) show_lane(lane, {shown.begin * bit_columns_, shown.end * bit_columns_});
    }
  }

 private:
  [[nodiscard]] std::size_t wave_columns() const { return page_.body_width() - name_columns_ - volts_columns; }

  void row(const Line& name, std::string_view volts, const Line& body) {
    page_.line(
        Line(name).pad_to(name_columns_ + 1).add(volts, Ink::faint).pad_to(name_columns_ + volts_columns).add(body));
  }

  void show_bits(Range shown) {
    Line cells;
    for (auto bit = shown.begin; bit < shown.end; ++bit) {
      const Line digit = bit < bits_.size() ? Line(bits_[bit] != 0 ? "1" : "0", Ink::strong) : Line("·", Ink::stuffing);
      cells.add("┊", Ink::faint).add(digit.centred(bit_columns_ - 1));
    }
    row({"data", Ink::strong}, "", cells);
  }

  void show_lane(const Lane& lane, Range columns) {
    std::vector<int> levels;  // one for each column
    std::string letters;
    for (std::size_t chip = 0; chip < lane.levels.size(); ++chip) {
      const std::size_t start = levels.size();
      const auto end = static_cast<std::size_t>(std::lround(lane.ends[chip] * static_cast<double>(bit_columns_)));
      levels.resize(end, lane.levels[chip]);
      letters.resize(end, ' ');
      if (end > start) letters[(start + end) / 2] = lane.letters[chip];
    }
    if (columns.begin >= levels.size()) return;

    const auto wave = draw_levels(at_most(std::span(levels).subspan(columns.begin), columns.size()), lane.alphabet, 1,
                                  levels[columns.begin - (columns.begin > 0 ? 1 : 0)], lane.ink);
    const Line name(lane.name, Ink::strong);
    const bool name_fits = name.width() <= name_columns_;
    if (!name_fits) page_.line(name);
    const auto volts = level_labels(lane.alphabet);
    for (std::size_t i = 0; i < wave.size(); ++i) row(i == 0 && name_fits ? name : Line(), volts[i], wave[i]);
    if (const Line below(letters.substr(columns.begin, columns.size()), Ink::stuffing); !below.blank())
      row({}, "", below);
  }

  Page& page_;
  std::span<const Bit> bits_;
  std::vector<Lane> lanes_;
  std::size_t name_columns_ = 0, bit_columns_ = 0;
};

}  // namespace
}  // namespace view

std::string render_side_by_side(std::span<const Bit> bits, std::span<const Chosen<LineCode>> codes,
                                const Terminal& terminal) {
  using namespace view;
  // An encoder may look ahead, so it is given more bits than are shown.
  const auto encoded = at_most(bits, 2 * stacked_bits);
  std::vector<Lane> lanes;
  std::size_t periods = 0;  // a block code's padding runs past the bits
  for (const Chosen<LineCode>& code : codes) {
    lanes.push_back(code_lane(code, encoded));
    periods = std::max<std::size_t>(periods, round_up(encoded.size(), code->table().word_bits()));
  }
  if (bits.size() > stacked_bits) periods = stacked_bits;
  lanes.insert(lanes.begin(), clock_lane(periods));

  Page page(terminal);
  Line note((bits.size() > stacked_bits ? "the first " + grouped(stacked_bits) + " of " : "") +
            counted(bits.size(), "bit"));
  if (periods > bits.size()) note.add(", ").add("· padding", Ink::stuffing);
  page.title("Line codes", note);
  LaneStack(page, bits, std::move(lanes)).show(periods);

  bool has_heading = false;
  for (const Chosen<LineCode>& code : codes) {
    const auto pulses = count_pulses(*code, bits);
    if (!pulses) continue;
    if (!std::exchange(has_heading, true)) page.heading("Pulses", {"B keeps the alternation, V violates it"});
    page.item(Line(code.spec + ": ", Ink::strong), {pulses->words()});
  }
  return page.str();
}

}  // namespace linklab
