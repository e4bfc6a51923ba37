#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "linklab/link/options.hpp"

// A sweep's results, as docs/sweep.md describes them. One list of columns lies behind both CSV and JSON.
namespace linklab {

constexpr std::uint64_t results_format_version = 1;

// One point: what was asked, and what came of it. What is undefined is missing.
struct Record {
  Settings link;     // every link option, under its flag's name, such as "line-code"
  Settings channel;  // the channel options that were given, apart from the levels and the seed

  std::string level = "ebn0_db";          // the column that the sweep varied, such as ebn0_db or jitter
  std::optional<double> ebn0_db, snr_db;  // missing without noise
  double sigma = 0, flip_rate = 0;

  std::uint64_t bits = 0, bit_errors = 0;
  double ber = 0, ber_low = 0, ber_high = 0;
  std::optional<double> ber_theory, ber_raw;
  std::uint64_t frames = 0, frame_errors = 0;
  std::optional<double> fer;
  std::optional<std::uint64_t> frames_undetected;
  std::optional<double> goodput;

  std::string engine;
  std::uint64_t seed = 0;
  double seconds = 0;

  // The stop rule, where it applies to the engine. 0 is no limit.
  std::optional<std::uint64_t> max_errors;
  std::uint64_t max_bits = 0;
  double max_seconds = 0;
  std::optional<double> precision;

  std::uint64_t point = 0;   // its place in the grid, from 1
  std::string grid, tables;  // fingerprints of all the points, and of the files that this link names

  std::optional<double> esn0_db = {}, ser = {};

  // Of a point that ran between two stations, as in an ArqReport.
  std::optional<std::uint64_t> window = {}, seq_bits = {};
  std::optional<double> timeout = {};
  std::optional<std::uint64_t> transmissions = {}, retransmissions = {}, timeouts = {}, duplicates = {};
  std::optional<bool> gave_up = {};
  std::optional<double> frame_seconds = {}, elapsed = {};
  std::optional<double> utilisation = {}, utilisation_low = {}, utilisation_high = {}, utilisation_theory = {};
  std::optional<double> throughput = {}, throughput_low = {}, throughput_high = {};

  std::optional<double> fer_theory = {};

  // The number in a column that `level` could name.
  [[nodiscard]] std::optional<double> level_value(std::string_view column) const;
  [[nodiscard]] std::optional<double> level_value() const { return level_value(level); }

  bool operator==(const Record&) const = default;
};

struct Field {
  using Value = std::variant<std::monostate, bool, std::uint64_t, double, std::string>;  // the first is null

  std::string name;
  Value value;
  bool measured = false;  // it is an outcome, and not a part of the experiment's description

  [[nodiscard]] std::string text() const;  // as short as reads back the same; empty for null
};

// Every column, in order.
std::vector<Field> fields_of(const Record& record);

// "line-code" is the column "line_code".
std::string column_of_option(std::string_view option);

// Whole lines.
std::string csv_header();
std::string csv_row(const Record& record);

// Reads results, also after a spreadsheet has saved them again. `name` is for errors. Throws UsageError.
std::vector<Record> read_results(const std::string& name, std::string_view text);

// The same for a sweep that goes on: a last line that was never finished is dropped, and a column that is not ours is
// refused, since writing the records again would lose it.
std::vector<Record> read_unfinished_results(const std::string& name, std::string_view bytes);

}  // namespace linklab
