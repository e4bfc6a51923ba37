#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "formats.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/files/output_file.hpp"
#include "linklab/files/text_file.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/table_reader.hpp"
#include "linklab/text/text.hpp"
#include "scope_layout.hpp"

namespace linklab {
namespace {

TableReader open_scope_rows(const std::string& path, const ScopeLayout& layout) {
  LineReader lines(path, open_text_file(path));
  for (std::uint64_t title = 0; title < layout.title_lines; ++title) lines.next();
  return {std::move(lines),
          layout.separator,
          layout.header,
          {{"the time", true, {"time"}}, {"the voltage", true, {"volts"}}}};
}

double time_in_row(TableReader& rows, const ScopeLayout& layout) {
  if (rows.cell(0).empty()) rows.refuse("the time is missing. Is the file cut short?");
  return rows.number(0) * layout.time_unit + layout.time_origin;
}

float volts_in_row(TableReader& rows, const ScopeLayout& layout) {
  if (rows.cell(1).empty()) rows.refuse("the voltage is missing. Is the file cut short?");
  const double volts = rows.number(1) * layout.volt_unit;
  if (std::abs(volts) > 1e30) rows.refuse("the voltage is out of range, as an oscilloscope marks an overload.");
  return static_cast<float>(volts);
}

struct TimeAxis {
  double start = 0, rate = 0;
  double rounding = 0;  // the times' last digit, where it is so coarse that they repeat
};

// The number with the fewest digits that lies within `doubt` of this one.
double roundest_near(double value, double doubt) {
  for (int digits = 0; digits < 15; ++digits) {
    const double rounded = parse_real("the sample rate", fmt::format("{:.{}e}", value, digits), 0, 1e300);
    if (std::abs(rounded - value) <= doubt) return rounded;
  }
  return value;
}

// The rate comes from the whole span, since one step between rounded times may be far off.
TimeAxis measure_times(const std::string& path, const ScopeLayout& layout) {
  struct Interval {
    double seconds;
    std::uint64_t line = 0;
  };
  Interval shortest{std::numeric_limits<double>::max()}, longest{0};
  TableReader rows = open_scope_rows(path, layout);
  rows.next();
  TimeAxis axis{.start = time_in_row(rows, layout)};
  double last = axis.start, steps = 0, last_rise = 0, repeats = 0;
  for (bool repeated = false; rows.next(); ++steps) {
    const double time = time_in_row(rows, layout), step = time - std::exchange(last, time);
    if (step < 0) rows.refuse("the time goes backwards. The rows must be one recording, in order.");
    if (step < shortest.seconds) shortest = {step, rows.line()};
    if (step > longest.seconds) longest = {step, rows.line()};
    if (std::exchange(repeated, step == 0)) axis.rounding = std::max(axis.rounding, std::min(step, last_rise));
    if (repeated)
      ++repeats;
    else
      last_rise = step;
  }
  const double span = last - axis.start;
  if (span <= 0) rows.refuse("a sample rate needs at least two different times.");
  if (repeats < std::max(3.0, steps / 100)) axis.rounding = 0;  // rows given twice, rather than rounding

  const double mean = span / steps;
  const Interval worst = longest.seconds - mean >= mean - shortest.seconds ? longest : shortest;
  const double spread = std::abs(worst.seconds - mean);
  if (spread > std::max(0.55 * mean, 1.01 * axis.rounding)) {
    throw UsageError(at_line(path, worst.line,
                             fmt::format("the time moves on by {:.4g} s, and by {:.4g} s on average. Samples must be "
                                         "evenly spaced, with enough digits to show it.",
                                         worst.seconds, mean)));
  }
  axis.rate = roundest_near(1 / mean, ((longest.seconds - shortest.seconds) / span + 1e-12) / mean);
  return axis;
}

class CsvReader final : public SampleReader {
 public:
  CsvReader(const std::string& path, const ChannelChoice& channel)
      : layout_(find_scope_layout(path, channel)),
        axis_(measure_times(path, layout_)),
        rows_(open_scope_rows(path, layout_)) {}

  bool next(std::vector<float>& block) override {
    for (block.clear(); block.size() < sample_block && rows_.next(); ++count_) {
      const double off = time_in_row(rows_, layout_) - axis_.start - static_cast<double>(count_) / axis_.rate;
      if (std::abs(off) > 2 * (1 / axis_.rate + axis_.rounding)) {
        rows_.refuse(fmt::format(
            "the time is {:.4g} s from where evenly spaced samples would be. The rate must not change.", off));
      }
      block.push_back(volts_in_row(rows_, layout_));
    }
    return !block.empty();
  }

  [[nodiscard]] std::optional<double> sample_rate() const override { return axis_.rate; }
  [[nodiscard]] double start_time() const override { return axis_.start; }

 private:
  ScopeLayout layout_;
  TimeAxis axis_;
  TableReader rows_;
  std::uint64_t count_ = 0;
};

class CsvWriter final : public RatedWriter {
 public:
  explicit CsvWriter(const std::string& path) : RatedWriter(path), file_(path) {
    file_.write(bytes_of_text("Time (s),Voltage (V)\n"));
  }

 private:
  void store(std::span<const float> samples) override {
    std::uint64_t index = stored();
    for (const float volts : samples) {
      file_.write(bytes_of_text(fmt::format("{},{}\n", static_cast<double>(index++) / rate(), volts)));
    }
  }

  void publish() override { file_.commit(); }

  OutputFile file_;
};

}  // namespace

std::unique_ptr<SampleReader> open_csv_reader(const std::string& path, const ChannelChoice& channel) {
  return std::make_unique<CsvReader>(path, channel);
}

std::unique_ptr<SampleWriter> open_csv_writer(const std::string& path) { return std::make_unique<CsvWriter>(path); }

}  // namespace linklab
