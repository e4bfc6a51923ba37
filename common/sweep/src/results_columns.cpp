#include "results_columns.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "linklab/text/numbers.hpp"

namespace linklab {
namespace {

// Never add to these: files that were written before a column came must stay readable.
constexpr std::array<std::string_view, 17> required_columns{
    "framing",   "edc",  "scrambler",  "line_code", "modulation", "level",    "ebn0_db", "snr_db",        "sigma",
    "flip_rate", "bits", "bit_errors", "ber",       "ber_low",    "ber_high", "engine",  "format_version"};

template <class Value>
constexpr ValueKind kind_of_value = std::same_as<Value, double>          ? ValueKind::real
                                    : std::same_as<Value, std::uint64_t> ? ValueKind::whole
                                    : std::same_as<Value, bool>          ? ValueKind::truth
                                                                         : ValueKind::text;

template <class Value>
Field::Value value_or_null(const Value& value) {
  if constexpr (std::same_as<Value, double>) {
    if (!std::isfinite(value)) return {};
  } else if constexpr (std::same_as<Value, std::string>) {
    if (value.empty()) return {};
  }
  return value;
}

template <class Value>
ResultColumn member_column(std::string name, Value Record::*member) {
  return {std::move(name), kind_of_value<Value>, [=](const Record& record) { return value_or_null(record.*member); },
          [=](Record& record, const Field::Value& value) { record.*member = std::get<Value>(value); }};
}

template <class Value>
ResultColumn member_column(std::string name, std::optional<Value> Record::*member) {
  return {std::move(name), kind_of_value<Value>,
          [=](const Record& record) { return record.*member ? value_or_null(*(record.*member)) : Field::Value(); },
          [=](Record& record, const Field::Value& value) { record.*member = std::get<Value>(value); }, true};
}

ResultColumn outcome(ResultColumn column) {
  column.measured = true;
  return column;
}

ResultColumn nullable(ResultColumn column) {
  column.nullable = true;
  return column;
}

ValueKind kind_of_option(const OptionSpec& option) {
  if (option.type == OptionSpec::flag) return ValueKind::truth;
  return option.is_number() ? ValueKind::real : ValueKind::text;
}

Field::Value option_value(const std::string& name, ValueKind kind, const Settings& settings) {
  const auto given = settings.find(name);
  if (kind == ValueKind::truth) return given != settings.end() && parse_flag(name, given->second);
  if (given == settings.end()) return {};
  if (kind == ValueKind::text) return value_or_null(given->second);
  constexpr double largest = std::numeric_limits<double>::max();
  const double number = parse_real("--" + name, given->second, -largest, largest);
  if (number >= 0 && number < 0x1p53 && number == std::floor(number)) return static_cast<std::uint64_t>(number);
  return number;
}

ResultColumn option_column(const OptionSpec& option, Settings Record::*settings) {
  const std::string name = option.name;
  const ValueKind kind = kind_of_option(option);
  return {option.column(), kind, [=](const Record& record) { return option_value(name, kind, record.*settings); },
          [=](Record& record, const Field::Value& value) {
            const bool left_out = settings == &Record::channel && value == Field::Value(false);
            if (!left_out) (record.*settings)[name] = Field{.value = value}.text();
          }};
}

void add_line_columns(std::vector<ResultColumn>& columns) {
  for (const auto& [table, settings] :
       {std::pair(link_option_table(), &Record::link), std::pair(channel_option_table(), &Record::channel)}) {
    for (const OptionSpec& option : table) {
      if (option.group == OptionSpec::arq) columns.push_back(option_column(option, settings));
    }
  }
  for (const ResultColumn& column :
       {member_column("window", &Record::window), member_column("seq_bits", &Record::seq_bits),
        member_column("timeout", &Record::timeout), member_column("transmissions", &Record::transmissions),
        member_column("retransmissions", &Record::retransmissions), member_column("timeouts", &Record::timeouts),
        member_column("duplicates", &Record::duplicates), member_column("gave_up", &Record::gave_up),
        member_column("frame_seconds", &Record::frame_seconds), member_column("elapsed", &Record::elapsed),
        member_column("utilisation", &Record::utilisation), member_column("utilisation_low", &Record::utilisation_low),
        member_column("utilisation_high", &Record::utilisation_high),
        member_column("utilisation_theory", &Record::utilisation_theory),
        member_column("throughput", &Record::throughput), member_column("throughput_low", &Record::throughput_low),
        member_column("throughput_high", &Record::throughput_high)})
    columns.push_back(outcome(column));
}

// The columns of later options come last, so that the earlier ones keep their places.
void add_modem_columns(std::vector<ResultColumn>& columns) {
  for (const OptionSpec& option : link_option_table()) {
    if (!option.in_first_release && option.group == OptionSpec::link)
      columns.push_back(option_column(option, &Record::link));
  }
  for (const OptionSpec& option : channel_option_table()) {
    if (!option.in_first_release && (option.group == OptionSpec::cable || option.group == OptionSpec::damage))
      columns.push_back(option_column(option, &Record::channel));
  }
}

std::vector<ResultColumn> make_result_columns() {
  std::vector<ResultColumn> columns;
  for (const OptionSpec& option : link_option_table()) {
    if (option.in_first_release) columns.push_back(option_column(option, &Record::link));
  }
  columns.insert(columns.end(), {member_column("level", &Record::level),
                                 outcome(member_column("ebn0_db", &Record::ebn0_db)),
                                 outcome(member_column("snr_db", &Record::snr_db)),
                                 outcome(member_column("sigma", &Record::sigma)),
                                 member_column("flip_rate", &Record::flip_rate),
                                 outcome(member_column("bits", &Record::bits)),
                                 outcome(member_column("bit_errors", &Record::bit_errors)),
                                 outcome(nullable(member_column("ber", &Record::ber))),
                                 outcome(member_column("ber_low", &Record::ber_low)),
                                 outcome(member_column("ber_high", &Record::ber_high)),
                                 outcome(member_column("ber_theory", &Record::ber_theory)),
                                 outcome(member_column("ber_raw", &Record::ber_raw)),
                                 outcome(member_column("frames", &Record::frames)),
                                 outcome(member_column("frame_errors", &Record::frame_errors)),
                                 outcome(member_column("fer", &Record::fer)),
                                 outcome(member_column("frames_undetected", &Record::frames_undetected)),
                                 outcome(member_column("goodput", &Record::goodput)),
                                 member_column("engine", &Record::engine),
                                 member_column("seed", &Record::seed),
                                 outcome(member_column("seconds", &Record::seconds))});
  for (const OptionSpec& option : channel_option_table()) {
    if (option.in_first_release && !is_level(option)) columns.push_back(option_column(option, &Record::channel));
  }
  columns.insert(columns.end(), {member_column("max_errors", &Record::max_errors),
                                 member_column("max_bits", &Record::max_bits),
                                 member_column("max_seconds", &Record::max_seconds),
                                 member_column("precision", &Record::precision),
                                 member_column("tables", &Record::tables),
                                 member_column("point", &Record::point),
                                 member_column("grid", &Record::grid),
                                 {"format_version", ValueKind::whole,
                                  [](const Record&) { return Field::Value(results_format_version); },
                                  [](Record&, const Field::Value&) {}},
                                 outcome(member_column("esn0_db", &Record::esn0_db)),
                                 outcome(member_column("ser", &Record::ser))});
  add_line_columns(columns);
  add_modem_columns(columns);
  columns.push_back(outcome(member_column("fer_theory", &Record::fer_theory)));
  for (ResultColumn& column : columns) column.required = std::ranges::count(required_columns, column.name) > 0;
  return columns;
}

}  // namespace

const std::vector<ResultColumn>& result_columns() {
  static const std::vector<ResultColumn> columns = make_result_columns();
  return columns;
}

}  // namespace linklab
