#pragma once

#include <array>
#include <functional>

#include "linklab/sweep/results.hpp"

namespace linklab {

// The channel options that a sweep can vary.
struct LevelOption {
  std::string_view option, column;
};
constexpr std::array<LevelOption, 4> level_options{
    {{"ebn0", "ebn0_db"}, {"snr", "snr_db"}, {"sigma", "sigma"}, {"flip-rate", "flip_rate"}}};

enum class ValueKind : std::uint8_t { truth, whole, real, text };

struct ResultColumn {
  std::string name;
  ValueKind kind = ValueKind::text;
  std::function<Field::Value(const Record&)> get;
  std::function<void(Record&, const Field::Value&)> set;  // the value is of the column's kind
  bool nullable = false, measured = false;
  bool required = false;  // a file that lacks it cannot be read
};

const std::vector<ResultColumn>& result_columns();

}  // namespace linklab
