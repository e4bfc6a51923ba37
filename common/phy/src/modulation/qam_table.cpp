#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "bits_table.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/core/registry.hpp"
#include "linklab/text/text.hpp"
#include "mapping/point_modulation.hpp"
#include "waveform/tones.hpp"

namespace linklab {
namespace {

// A user's table, from its text to a Constellation.
class PointTable {
 public:
  explicit PointTable(const Args& args) : labels_(args.text("table"), {"bits"}) {
    TableReader reader(args.text("table"), args.file("table"),
                       {{"bits"}, {"i", true, {"i (V)"}}, {"q", true, {"q (V)"}}});
    while (reader.next()) {
      labels_.add({reader.line(), {labels_.read_digits(reader, bits_column, max_bits)}});
      points_.push_back({read_coordinate(reader, 1, "i"), read_coordinate(reader, 2, "q")});
    }
    labels_.check_has_rows();
    labels_.restore_zeros_of_bits();
    labels_.check_length({bits_column});
    labels_.check_each_value_of_bits_once();
    check_points_lie_apart();
  }

  [[nodiscard]] Constellation constellation() const {
    Constellation made{labels_.width(bits_column), 2, std::vector<float>(2 * points_.size())};
    for (std::size_t row = 0; row < points_.size(); ++row) {
      const std::size_t label = labels_.rows()[row].value(bits_column);
      made.coordinates[2 * label] = static_cast<float>(points_[row].i);
      made.coordinates[2 * label + 1] = static_cast<float>(points_[row].q);
    }
    return made;
  }

 private:
  struct Point {
    double i, q;
  };

  static constexpr std::size_t bits_column = BitsTable::bits_column;
  static constexpr unsigned max_bits = 12;

  // Samples are floats, whose rounding must not move one point onto another.
  static constexpr double max_volts = 1000, least_gap_volts = 1e-6, least_gap_share = 1e-3;

  static double read_coordinate(TableReader& reader, std::size_t column, std::string_view name) {
    const double volts = reader.number(column);
    if (std::abs(volts) > max_volts) {
      reader.refuse(fmt::format("{} is {}; it must be from -{} to {} volts.", name, in_quotes(reader.cell(column)),
                                max_volts, max_volts));
    }
    return volts;
  }

  void check_points_lie_apart() const {
    double least_gap = least_gap_volts;
    for (const auto& [i, q] : points_) least_gap = std::max(least_gap, least_gap_share * std::hypot(i, q));
    std::vector<std::string> faults;
    for (std::size_t row = 1; row < points_.size(); ++row) {
      for (std::size_t earlier = 0; earlier < row; ++earlier) {
        const double i = points_[row].i - points_[earlier].i, q = points_[row].q - points_[earlier].q;
        if (i * i + q * q >= least_gap * least_gap) continue;
        faults.push_back(fmt::format("lines {} and {} have {}the same point", labels_.rows()[earlier].line,
                                     labels_.rows()[row].line, i == 0 && q == 0 ? "" : "nearly "));
        break;
      }
    }
    labels_.refuse_any(faults, fmt::format("A receiver needs these points at least {:.2g} V apart.", least_gap));
  }

  BitsTable labels_;
  std::vector<Point> points_;  // one for each row of labels_
};

}  // namespace

void add_qam_table(Registry& registry) {
  registry.add(ModulationScheme{
      .name = "qam",
      .summary = "Your own constellation, from a table: up to 12 bits choose I and Q.",
      .parameters = {file_parameter("table", "A CSV file with the columns bits, i and q, and a row for each point."),
                     cycles_parameter()},
      .examples = {{"qam:table=star.csv", "00 01 10 11", "(0,0) (2,0) (-1,2) (-1,-2)"}},
      .example_files = {{"star.csv", "bits,i,q\n00,0,0\n01,2,0\n10,-1,2\n11,-1,-2\n"}},
      .make = [](const Args& args) {
        return std::make_unique<PointModulation<>>(PointTable(args).constellation(), iq_carriers(args));
      }});
}

}  // namespace linklab
