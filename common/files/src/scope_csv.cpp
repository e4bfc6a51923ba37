#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "failure.hpp"
#include "formats.hpp"
#include "linklab/files/output_file.hpp"
#include "linklab/files/text_file.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/table_reader.hpp"
#include "scope_layout.hpp"

namespace linklab {
namespace {

// One pass over the rows. TableReader gets our header in place of the first row, so that it counts lines as the file
// does even where that has no header. The first row is then a table of its own.
class ScopeRows {
 public:
  ScopeRows(const std::string& path, const ScopeLayout& layout)
      : file_(path),
        layout_(layout),
        first_text_(std::string(std::max<std::uint64_t>(layout.title_lines, 1) - 1, '\n') + layout.header + '\n' +
                    layout.first_row),
        first_(path, first_text_, {{"time"}, {"volts"}}),
        rest_(path, TableReader::Source([this] { return next_piece(); }), {{"time"}, {"volts"}}) {}

  bool next() {
    table_ = table_ == nullptr ? &first_ : &rest_;
    return table_->next();
  }

  double time() { return number(0, "time") * layout_.time_unit + layout_.time_origin; }

  float volts() {
    const double volts = number(1, "voltage") * layout_.volt_unit;
    if (std::abs(volts) > 1e30) refuse("the voltage is out of range, as an oscilloscope marks an overload.");
    return static_cast<float>(volts);
  }

  [[nodiscard]] std::uint64_t line() const { return table_ == &first_ ? layout_.title_lines + 1 : rest_.line(); }
  [[noreturn]] void refuse(std::string_view why) const { refuse_line(line(), why); }

  [[noreturn]] void refuse_line(std::uint64_t line, std::string_view why) const {
    throw UsageError(fmt::format("{}, line {}: {}", printable(file_.path()), line, why));
  }

 private:
  double number(std::size_t column, std::string_view name) {
    const std::string_view cell = table_->cell(column);
    if (cell.empty()) refuse(fmt::format("the {} is missing. Is the file cut short?", name));
    if (cell.find_first_of("nN") != std::string_view::npos) {
      refuse(fmt::format("the {} is {}, and must be a finite number.", name, in_quotes(cell)));
    }
    return table_->number(column);
  }

  std::string_view next_piece() {
    if (opening_.empty()) return opening_ = std::string(layout_.title_lines, '\n') + layout_.header;
    std::string_view piece = file_.next_piece();
    for (; !piece.empty() && piece.size() <= bytes_to_pass_; piece = file_.next_piece()) bytes_to_pass_ -= piece.size();
    return piece.empty() ? piece : piece.substr(std::exchange(bytes_to_pass_, 0));
  }

  TextFile file_;
  const ScopeLayout& layout_;
  std::uint64_t bytes_to_pass_ = layout_.title_bytes + layout_.first_row.size();
  std::string opening_, first_text_;
  TableReader first_, rest_;
  TableReader* table_ = nullptr;
};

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
TimeAxis measure_times(ScopeRows rows) {
  struct Interval {
    double seconds;
    std::uint64_t line = 0;
  };
  Interval shortest{std::numeric_limits<double>::max()}, longest{0};
  rows.next();
  TimeAxis axis{.start = rows.time()};
  double last = axis.start, steps = 0, last_rise = 0, repeats = 0;
  for (bool repeated = false; rows.next(); ++steps) {
    const double time = rows.time(), step = time - std::exchange(last, time);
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
    rows.refuse_line(worst.line,
                     fmt::format("the time moves on by {:.4g} s, and by {:.4g} s on average. Samples must be "
                                 "evenly spaced, with enough digits to show it.",
                                 worst.seconds, mean));
  }
  axis.rate = roundest_near(1 / mean, ((longest.seconds - shortest.seconds) / span + 1e-12) / mean);
  return axis;
}

class CsvReader final : public SampleReader {
 public:
  CsvReader(const std::string& path, const ChannelChoice& channel)
      : layout_(find_scope_layout(path, channel)), axis_(measure_times({path, layout_})), rows_(path, layout_) {}

  bool next(std::vector<float>& block) override {
    for (block.clear(); block.size() < sample_block && rows_.next(); ++count_) {
      const double off = rows_.time() - axis_.start - static_cast<double>(count_) / axis_.rate;
      if (std::abs(off) > 2 * (1 / axis_.rate + axis_.rounding)) {
        rows_.refuse(fmt::format(
            "the time is {:.4g} s from where evenly spaced samples would be. The rate must not change.", off));
      }
      block.push_back(rows_.volts());
    }
    return !block.empty();
  }

  [[nodiscard]] std::optional<double> sample_rate() const override { return axis_.rate; }
  [[nodiscard]] double start_time() const override { return axis_.start; }

 private:
  ScopeLayout layout_;
  TimeAxis axis_;
  ScopeRows rows_;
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
